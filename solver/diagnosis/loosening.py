"""Which tolerances must be loosened, and how far, before a plan turns up."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from solver.diagnosis.finder import Finder, Solved
from solver.diagnosis.reasons import is_refuted
from solver.model.evaluation import evaluate
from solver.model.problem import Problem, Tolerance

MOST_LEEWAY = 10
"""More than this would no longer be room for whole points, but another rule."""
_LEEWAYS = (0.25, 0.5, 0.75, 1, 1.5, *range(2, MOST_LEEWAY + 1))
_FRACTIONS = tuple(
    thousandths / 1000 for thousandths in (*range(1, 20), *range(20, 100, 5), *range(100, 1001, 10))
)
"""Only values that print in full are tried, so what was found is what the planner reads."""

_NEAR_ENOUGH = 1.05
"""A value this many times one that failed is about the smallest."""
_SPLIT_HARSHNESS = 0.25
"""A split point is a nuisance, but takes nothing from anybody's share."""


def tolerances_of(problem: Problem) -> list[Tolerance]:
    """Those that have any effect on this problem, the dearest to a planner first."""
    applies: dict[Tolerance, bool] = {
        "tau": True,
        "beta": problem.points.quality is not None,
        "rho": problem.rho is not None,
        "leeway": True,
        "sigma": len(problem.shares.products) > 1,
    }
    return [tolerance for tolerance, it_does in applies.items() if it_does]


def loosest(problem: Problem, tolerances: Iterable[Tolerance]) -> Problem:
    return _with(problem, {name: _values_from(problem, name)[-1] for name in tolerances})


def loosenings(problem: Problem, finder: Finder) -> list[Solved]:
    """Gentlest first: the one that spares the dearest tolerances, each tolerance that is enough
    alone, and a way to do without leeway. None is looser than another in every tolerance."""
    tolerances = tolerances_of(problem)
    found: list[Solved] = []

    def add(free: list[Tolerance]) -> None:
        known = any(set(loosened_in(problem, one)) <= set(free) for one in found)
        if not known and (solved := _loosened(problem, free, finder)):
            found[:] = [one for one in found if not _is_within(solved.problem, one.problem)]
            found.append(solved)

    add(tolerances)
    for tolerance in tolerances:
        add([tolerance])
    add([tolerance for tolerance in tolerances if tolerance != "leeway"])
    found.sort(key=lambda one: _harshness(problem, one.problem))
    return found[:1] + [one for one in found[1:] if not _voids_a_rule(problem, one)]


def loosened_in(problem: Problem, solved: Solved) -> list[Tolerance]:
    tolerances = tolerances_of(problem)
    return [name for name in tolerances if getattr(solved.problem, name) != getattr(problem, name)]


def _loosened(problem: Problem, free: list[Tolerance], finder: Finder) -> Solved | None:
    """Loosens all the way, then takes back of each tolerance in turn what is not needed. It starts
    with only those that arithmetic blames, which spares most of the searches."""
    if finder.is_over() or is_refuted(loosest(problem, free)):
        return None
    blamed = free
    for tolerance in free:
        others = [other for other in blamed if other != tolerance]
        if others and not is_refuted(loosest(problem, others)):
            blamed = others
    solved = finder.solve(loosest(problem, blamed))
    if not solved and blamed != free:
        solved = finder.solve(loosest(problem, free))
    for tolerance in free:
        solved = solved and _tightened(solved, tolerance, _values_from(problem, tolerance), finder)
    return solved


def _tightened(
    best: Solved, tolerance: Tolerance, values: Sequence[float], finder: Finder
) -> Solved:
    """The plan at about the first value that has one. Arithmetic's first candidate usually does."""

    def at(value: float) -> Problem:
        return _with(best.problem, {tolerance: value})

    def is_open(value: float) -> bool:
        return finder.is_over() or not is_refuted(at(value))

    worked = values.index(getattr(best.problem, tolerance))
    middle = first = bisect_left(values, True, hi=worked, key=is_open)
    failed = first - 1
    while failed < middle < worked and not finder.is_over():
        problem = at(values[middle])
        fits = evaluate(problem, best.plan).feasible
        if solved := Solved(problem, best.plan) if fits else finder.solve(problem):
            best, worked = solved, middle
        else:
            failed = middle
        if failed >= first and values[worked] <= _NEAR_ENOUGH * values[failed]:
            break
        # The answer mostly lies near the first candidate, so this bisects on a logarithmic scale.
        middle = max(failed + 1, bisect_left(values, math.sqrt(values[failed] * values[worked])))
        middle = min(middle, worked - 1)
    return best


def _harshness(problem: Problem, looser: Problem) -> float:
    """The part of the market by which the bands widen, for each tolerance where that is most, and
    the part of the points that may be split in addition."""
    widening: dict[str, float] = {}
    for before, after in zip(problem.measures, looser.measures, strict=True):
        added = ((after.high - after.low) - (before.high - before.low)).sum() / 2
        part = added / before.total if before.total else 0
        widening[before.tolerance] = max(widening.get(before.tolerance, 0), part)
    splits = (looser.sigma - problem.sigma) / len(problem.points)
    return sum(widening.values()) + _SPLIT_HARSHNESS * splits


def _voids_a_rule(problem: Problem, solved: Solved) -> bool:
    """At 100% a company may get nothing, which is worth suggesting only for want of better."""
    fractions = set(loosened_in(problem, solved)) - {"leeway", "sigma"}
    return any(getattr(solved.problem, name) == 1 for name in fractions)


def _is_within(problem: Problem, other: Problem) -> bool:
    return all(getattr(problem, name) <= getattr(other, name) for name in tolerances_of(problem))


def _values_from(problem: Problem, tolerance: Tolerance) -> Sequence[float]:
    """The problem's own value, then every looser one."""
    own = getattr(problem, tolerance)
    if tolerance == "sigma":
        return range(own, max(own, len(problem.points)) + 1)
    return own, *(
        value for value in (_LEEWAYS if tolerance == "leeway" else _FRACTIONS) if value > own
    )


def _with(problem: Problem, values: dict[Any, Any]) -> Problem:
    return replace(problem, **values)
