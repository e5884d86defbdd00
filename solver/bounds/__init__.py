"""Proofs that no plan has a dispersion above some distance."""

from collections.abc import Callable

from solver.bounds.crowding import crowding_bound
from solver.bounds.locks import locks_bound
from solver.model.problem import Problem
from solver.model.result import Bound


def quick_bound(problem: Problem, stop: Callable[[], bool] = lambda: False) -> Bound:
    """The bounds that need no search."""
    return min(crowding_bound(problem, stop), locks_bound(problem), key=lambda bound: bound.value)
