"""Locks fix a point to a company."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from solver.common.arrays import Ints, frozen
from solver.common.errors import InputError
from solver.inputs.amounts import amount_table
from solver.inputs.points import Points
from solver.inputs.shares import Shares

FREE = -1


@dataclass(frozen=True)
class Lock:
    point: str
    """The point's id."""
    company: str
    product: str | None = None
    """None locks every product."""


def lock_table(locks: Iterable[Lock], points: Points, shares: Shares) -> Ints:
    """(points, products): the company that each is locked to, or FREE. A lock on all products
    holds those that the point collects."""
    collected = ~np.isnan(amount_table(points, shares))
    table = np.full((len(points), len(shares.products)), FREE, dtype=np.int16)
    for lock in locks:
        if lock.point not in points.index:
            raise InputError(f"A lock names the id {lock.point}, which no point has.")
        point, asker = points.index[lock.point], f"The lock on point {lock.point}"
        company, row = shares.company(lock.company, asker), table[point]
        if lock.product is not None:
            product = shares.product(lock.product, asker)
            if not collected[point, product]:
                raise InputError(
                    f"{points.label(point)} does not collect {lock.product}, so it cannot be "
                    f"given to {lock.company} for that."
                )
            row = row[product : product + 1]
        for other in row.tolist():
            if other not in (FREE, company):
                raise InputError(
                    f"Point {lock.point} is locked to both {shares.companies[other]} and "
                    f"{lock.company} for the same product. Remove one of the locks."
                )
        row[:] = company
    return frozen(np.where(collected, table, FREE))
