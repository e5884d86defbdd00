"""What one problem's plans and proofs say about another problem.

If every plan that is feasible for one problem is feasible for a second, the first is *within* the
second. Plans then carry outwards, and bounds and proofs of infeasibility carry inwards.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from solver.inputs.locks import FREE
from solver.inputs.points import Points
from solver.model.problem import Problem
from solver.model.result import Bound, Result


def same_places(first: Points, second: Points) -> bool:
    """The same points in the same order, though their users or quality may differ."""
    return first is second or (
        first.geographic == second.geographic
        and first.ids == second.ids
        and np.array_equal(first.coords, second.coords)
    )


def same_labels(first: Points, second: Points) -> bool:
    """They change no plan, but they go into its exports."""
    return first is second or (first.names, first.extra) == (second.names, second.extra)


def share_plans(first: Problem, second: Problem) -> bool:
    """Whether a plan for one means the same for the other, feasible or not."""
    return (
        first.shares.companies == second.shares.companies
        and first.shares.products == second.shares.products
        and same_places(first.points, second.points)
    )


def is_within(inner: Problem, outer: Problem) -> bool:
    return inner is outer or (
        inner.tau <= outer.tau
        and inner.beta <= outer.beta
        and inner.sigma <= outer.sigma
        and share_plans(inner, outer)
        and np.array_equal(inner.shares.fractions, outer.shares.fractions)
        and np.array_equal(inner.bands.amounts, outer.bands.amounts)
        and bool(((outer.locked == FREE) | (outer.locked == inner.locked)).all())
        and _cap_is_within(inner, outer)
    )


def is_same(first: Problem, second: Problem) -> bool:
    return is_within(first, second) and is_within(second, first) and _same_previous(first, second)


def differs_beyond_tolerances(first: Problem, second: Problem) -> bool:
    return not is_same(first, replace(second, tau=first.tau, beta=first.beta, sigma=first.sigma))


def tightest_bound(problem: Problem, own: Bound, known: Iterable[Result]) -> Bound:
    """`own`, unless a known result has a lower bound that holds for this problem too."""
    for result in sorted(known, key=lambda result: result.upper_bound):
        if result.upper_bound < own.value and is_within(problem, result.problem):
            return result.bound
    return own


def revised(result: Result, **changes: Any) -> Result:
    """With another plan or bound than its run found, and a history that ends on them."""
    result = replace(result, **changes)
    if not result.history:
        return result
    dispersion = result.dispersion if result.feasible else None
    end = replace(result.history[-1], dispersion=dispersion, upper_bound=result.upper_bound)
    return replace(result, history=(*result.history[:-1], end))


def _cap_is_within(inner: Problem, outer: Problem) -> bool:
    if outer.max_changes is None:
        return True
    capped = inner.max_changes is not None and inner.max_changes <= outer.max_changes
    return capped and _same_previous(inner, outer)


def _same_previous(first: Problem, second: Problem) -> bool:
    if first.matching is None or second.matching is None:
        return first.matching is second.matching
    return np.array_equal(first.matching.companies, second.matching.companies)
