"""What would give a plan to a problem that has none."""

from collections import ChainMap
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations, product
from typing import Any

import numpy as np

from solver.common.wording import listed
from solver.diagnosis.arithmetic import quantity
from solver.diagnosis.loosening import (
    Finder,
    loosened_alone,
    loosened_together,
    loosest,
    tolerances_of,
)
from solver.diagnosis.reasons import is_refuted
from solver.model.bands import USERS
from solver.model.problem import Problem
from solver.model.result import Suggestion

Drops = dict[str, dict[str, Any]]
"""For each thing that the planner could do, the fields of the problem that it changes."""


def suggest(
    problem: Problem, *, seed: int, seconds: float, stop: Callable[[], bool] | None = None
) -> tuple[tuple[Suggestion, ...], tuple[str, ...]]:
    """Tolerances at which a plan was found, and sentences on what else would help.

    There is a suggestion for each tolerance that is enough alone, or else one that loosens several.
    """
    finder = Finder(seed, seconds, stop)
    alone = [loosened_alone(problem, tolerance, finder) for tolerance in tolerances_of(problem)]
    found = alone if any(alone) else [loosened_together(problem, finder)]
    suggestions = tuple(
        Suggestion(one.problem.tau, one.problem.beta, one.problem.sigma, one.plan)
        for one in filter(None, found)
    )
    widest = loosest(problem)
    bases = {"at these tolerances": problem}
    if not suggestions:
        bases["at looser tolerances"] = widest
    advice = _rules_to_drop(bases, _droppable(problem, quality=not any(alone)), finder)
    if suggestions or (stop and stop()):
        return suggestions, advice
    if is_refuted(widest):
        return (), ("No setting of τ, β and σ gives a plan.", *advice, *_data_to_change(widest))
    if finder.is_over():
        return (), ("Time ran out before looser tolerances gave a plan; allow more.", *advice)
    return (), ("A short search found no plan even at the loosest τ, β and σ.", *advice)


def _droppable(problem: Problem, quality: bool) -> Drops:
    drops: Drops = {}
    if problem.locks:
        drops["release the locks"] = {"locks": ()}
    if problem.max_changes is not None:
        drops["lift the limit on changed points"] = {"max_changes": None}
    if problem.points.quality is not None and quality:
        drops["drop the quality rule"] = {"points": replace(problem.points, quality=None)}
    return drops


def _rules_to_drop(bases: dict[str, Problem], drops: Drops, finder: Finder) -> tuple[str, ...]:
    """The fewest rules to do without. Each sentence is backed by a plan that was found."""
    for count, (where, base) in product(range(1, len(drops) + 1), bases.items()):
        sentences = [
            f"There is a plan {where} if you {listed(actions)}."
            for actions in combinations(drops, count)
            if finder.solve(replace(base, **ChainMap(*(drops[action] for action in actions))))
        ]
        if sentences:
            return tuple(sentences)
    return ()


def _data_to_change(widest: Problem) -> Iterator[str]:
    """What stands in the way even when every tolerance is at its loosest."""
    points = widest.points
    room = widest.bands.most[:, USERS].max(axis=1).min()
    if labels := [points.label(point) for point in np.flatnonzero(points.users > room).tolist()]:
        yield (
            f"No company may ever hold more than {quantity(room, USERS)}: enter {listed(labels)} "
            "as several smaller points, or plan for the others only."
        )
    elif is_refuted(Problem(replace(points, quality=None), widest.shares, 1, 1, len(points))):
        yield "The points are too few or too large for these shares: add points, or pool companies."
