"""Locks fix a point to a company."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from solver.common import wording
from solver.common.arrays import Ints, frozen
from solver.common.errors import InputError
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
    """(points, products): the company that each is locked to, or FREE."""
    table = np.full((len(points), len(shares.products)), FREE, dtype=np.int16)
    for lock in locks:
        if lock.point not in points.index:
            raise InputError(f"A lock names the id {lock.point}, which no point has.")
        company = _position(lock, "company", lock.company, shares.companies)
        row = table[points.index[lock.point]]
        if lock.product is not None:
            product = _position(lock, "product", lock.product, shares.products)
            row = row[product : product + 1]
        for other in row.tolist():
            if other not in (FREE, company):
                raise InputError(
                    f"Point {lock.point} is locked to both {shares.companies[other]} and "
                    f"{lock.company} for the same product. Remove one of the locks."
                )
        row[:] = company
    return frozen(table)


def _position(lock: Lock, kind: str, name: str, known: tuple[str, ...]) -> int:
    if name not in known:
        raise InputError(
            f"The lock on point {lock.point} names the {kind} {name}, "
            f"but the shares have {wording.listed(known, most=8)}."
        )
    return known.index(name)
