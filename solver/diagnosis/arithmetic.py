"""The small sums and phrases that the proofs of infeasibility share."""

import numpy as np

from solver.common.arrays import Bools, Floats, Ints
from solver.common.wording import counted, percent
from solver.model.bands import MEASURES, USERS
from solver.model.problem import Problem

_MARGIN = 1e-10
"""A proof must hold by this fraction of the total, which is more than any sum's rounding error."""


def margin(problem: Problem, measure: int) -> float:
    return _MARGIN * float(problem.bands.amounts[measure].sum())


def running_total(amounts: Floats) -> Floats:
    """Entry i is the sum of the first i amounts."""
    return np.concatenate([[0.0], np.cumsum(amounts)])


def heaviest_first(amounts: Floats) -> Floats:
    return np.sort(amounts)[::-1]


def points_to_carry(load: float, amounts: Floats) -> int:
    """No fewer of these points add up to the load. Never more than there are."""
    if load <= 0:
        return 0
    return min(len(amounts), int(np.searchsorted(running_total(heaviest_first(amounts)), load)))


def holdings(problem: Problem, holders: Ints, measure: int, among: Bools) -> Floats:
    """What each company holds of a measure, counting only some points."""
    amounts = problem.bands.amounts[measure]
    held = np.bincount(holders[among], amounts[among], len(problem.shares.companies))
    return held.astype(float)


def quantity(amount: float, measure: int) -> str:
    """'1 good point', or '2,500 users'."""
    return counted(amount, MEASURES[measure].removesuffix("s"))


def tolerance(problem: Problem, measure: int) -> str:
    return f"τ = {percent(problem.tau)}" if measure == USERS else f"β = {percent(problem.beta)}"


def for_product(problem: Problem, product: int) -> str:
    """' for fridges', or nothing when there is only one product."""
    products = problem.shares.products
    return f" for {products[product]}" if len(products) > 1 else ""
