"""What would give a plan to a problem that has none."""

from collections import ChainMap
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations, product
from typing import Any

from solver.bounds.arithmetic import scope
from solver.common.wording import counted, listed
from solver.diagnosis.finder import Finder
from solver.diagnosis.loosening import MOST_LEEWAY, loosened_in, loosenings, loosest, tolerances_of
from solver.diagnosis.reasons import is_refuted
from solver.model.problem import Problem
from solver.model.result import Suggestion

Drops = dict[str, dict[str, Any]]
"""For each thing that the planner could do, the fields of the problem that it changes."""


def suggest(
    problem: Problem, *, seed: int, seconds: float, stop: Callable[[], bool] | None = None
) -> tuple[tuple[Suggestion, ...], tuple[str, ...]]:
    """Tolerances at which a plan was found, gentlest first, and what else would help."""
    finder = Finder(seed, seconds, stop)
    found = loosenings(problem, finder)
    suggestions = tuple(
        Suggestion(looser.tau, looser.beta, looser.sigma, plan, looser.leeway, looser.rho)
        for looser, plan in found
    )
    widest = loosest(problem, tolerances_of(problem))
    bases = {"at these tolerances": problem}
    if not suggestions:
        bases["at looser tolerances"] = widest
    one_is_enough = any(len(loosened_in(problem, one)) <= 1 for one in found)
    advice = _rules_to_drop(bases, _droppable(problem, not one_is_enough), finder)
    if suggestions or (stop and stop()):
        return suggestions, advice
    if is_refuted(widest):
        leeway = counted(max(MOST_LEEWAY, problem.leeway), "point")
        verdict = f"No setting of the tolerances gives a plan, even with a leeway of {leeway}."
        return (), (verdict, *advice, *_data_to_change(widest))
    if finder.is_over():
        return (), ("Time ran out before looser tolerances gave a plan; allow more.", *advice)
    return (), ("A short search found no plan even at the loosest tolerances.", *advice)


def _droppable(problem: Problem, balances: bool) -> Drops:
    drops: Drops = {}
    if problem.locks:
        drops["release the locks"] = {"locks": ()}
    if problem.max_changes is not None:
        drops["lift the limit on changed points"] = {"max_changes": None}
    if problem.points.quality is not None and balances:
        drops["drop the quality rule"] = {"points": replace(problem.points, quality=None)}
    if problem.rho is not None and balances:
        drops["drop the regional rule"] = {"rho": None}
    if problem.carried.any():
        drops["leave out the carry-over"] = {"carry_over": None}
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
    for measure in widest.measures:
        room = measure.most.max()
        if labels := [*map(points.label, measure.points[measure.amounts > room].tolist())]:
            yield (
                f"No company may ever hold more than {measure.quantity(room)}"
                f"{scope(widest, measure)}: enter {listed(labels)} as several smaller points, or "
                "plan for the others only."
            )
            return
    bare = replace(widest, locks=(), max_changes=None, rho=None, carry_over=None)
    if is_refuted(bare):
        yield "The points are too few or too large for these shares: add points, or pool companies."
