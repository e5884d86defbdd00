"""How far tolerances must be loosened before a plan turns up."""

import math
import time
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from solver.diagnosis.reasons import is_refuted
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.search.fast import find_plan

_ROUND_FRACTIONS = tuple(
    thousandths / 1000 for thousandths in (*range(1, 20), *range(20, 100, 5), *range(100, 1001, 10))
)
"""Only values that print in full are tried, so what was found is what the planner reads."""

_NEAR_ENOUGH = 1.1
"""A value this many times one that failed is about the smallest."""
_MOST_ITERATIONS, _ITERATIONS_PER_POINT = 20_000, 200
"""Iterations end a search before the clock does, so that a seed reproduces the outcome."""
_ATTEMPTS = 6
"""However large the problem, the time is enough for this many searches."""


@dataclass(frozen=True)
class Solved:
    problem: Problem
    plan: Plan


class Finder:
    """Short searches for any feasible plan, which share one time limit."""

    def __init__(self, seed: int, seconds: float, stop: Callable[[], bool] | None) -> None:
        self._seed, self._stop = seed, stop
        self._attempt_seconds = seconds / _ATTEMPTS
        self._deadline = time.perf_counter() + seconds

    def is_over(self) -> bool:
        return time.perf_counter() >= self._deadline or (self._stop is not None and self._stop())

    def solve(self, problem: Problem, start: Plan | None = None) -> Solved | None:
        if self.is_over() or is_refuted(problem):
            return None
        plan = find_plan(
            problem,
            seed=self._seed,
            seconds=min(self._attempt_seconds, self._deadline - time.perf_counter()),
            iterations=min(_MOST_ITERATIONS, _ITERATIONS_PER_POINT * len(problem.points)),
            start=start,
            stop=self._stop,
        )
        return Solved(problem, plan) if plan else None


def tolerances_of(problem: Problem) -> tuple[str, ...]:
    """Those that have any effect on this problem."""
    graded, several = problem.points.quality is not None, len(problem.shares.products) > 1
    return "tau", *(["beta"] if graded else []), *(["sigma"] if several else [])


def loosest(problem: Problem) -> Problem:
    for tolerance in tolerances_of(problem):
        problem = _with(problem, tolerance, _values_from(problem, tolerance)[-1])
    return problem


def loosened_alone(problem: Problem, tolerance: str, finder: Finder) -> Solved | None:
    return _smallest(problem, tolerance, _values_from(problem, tolerance)[1:], finder)


def loosened_together(problem: Problem, finder: Finder) -> Solved | None:
    """Loosens everything, then takes back of each tolerance in turn what is not needed."""
    solved = finder.solve(loosest(problem))
    for tolerance in tolerances_of(problem):
        if solved:
            values = _values_from(problem, tolerance)
            solved = _smallest(solved.problem, tolerance, values, finder, solved)
    return solved


def _smallest(
    problem: Problem,
    tolerance: str,
    values: Sequence[float],
    finder: Finder,
    at_last: Solved | None = None,
) -> Solved | None:
    """The plan at about the first value that has one. Arithmetic's first candidate usually does."""

    def is_open(value: float) -> bool:
        return finder.is_over() or not is_refuted(_with(problem, tolerance, value))

    def attempt(index: int) -> Solved | None:
        return finder.solve(_with(problem, tolerance, values[index]))

    if not values or not is_open(values[-1]):
        return at_last
    first = bisect_left(values, True, key=is_open)
    if solved := attempt(first):
        return solved
    failed, worked = first, len(values) - 1
    best = at_last or (attempt(worked) if worked > failed else None)
    while best and worked > failed + 1 and values[worked] > _NEAR_ENOUGH * values[failed]:
        # The answer mostly lies near the first candidate, so this bisects on a logarithmic scale.
        middle = first - 1 + math.isqrt((failed - first + 1) * (worked - first + 1))
        middle = max(middle, failed + 1)
        if solved := attempt(middle):
            best, worked = solved, middle
        elif finder.is_over():
            break
        else:
            failed = middle
    return best


def _values_from(problem: Problem, tolerance: str) -> Sequence[float]:
    """The problem's own value, then every looser one."""
    own = getattr(problem, tolerance)
    if tolerance == "sigma":
        return range(own, max(own, len(problem.points)) + 1)
    return own, *(value for value in _ROUND_FRACTIONS if value > own)


def _with(problem: Problem, tolerance: str, value: Any) -> Problem:
    return replace(problem, **{tolerance: value})
