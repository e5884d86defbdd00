"""Changing a set of locks, and holding a plan to them. A cell is one product at one point."""

from collections.abc import Iterable, Sequence

import numpy as np

from solver.common.arrays import Bools, Ints
from solver.inputs.amounts import amount_table
from solver.inputs.locks import FREE, Lock
from solver.inputs.points import Points
from solver.inputs.shares import Shares
from solver.matching.pairing import respelled
from solver.model.plan import Plan
from solver.model.problem import Problem


def fitting_locks(locks: Iterable[Lock], points: Points, shares: Shares) -> tuple[Lock, ...]:
    """The locks whose point and company exist, and whose product is collected there."""
    collected = dict(zip(shares.products, ~np.isnan(amount_table(points, shares)).T, strict=True))

    def is_collected(point: str, product: str) -> bool:
        return product in collected and collected[product][points.index[point]]

    return tuple(
        lock
        for lock in respelled(locks, points, shares)
        if lock.point in points.index
        and lock.company in shares.companies
        and (lock.product is None or is_collected(lock.point, lock.product))
    )


def locks_of(table: Ints, problem: Problem) -> tuple[Lock, ...]:
    """The fewest locks that give each collected cell to its company in the table, unless FREE."""
    ids, shares = problem.points.ids, problem.shares
    table = np.where(problem.collected, table, FREE)
    first = table.max(axis=1)
    whole = ((table == first[:, None]) | ~problem.collected).all(axis=1)
    locks = []
    for point in np.flatnonzero(first != FREE).tolist():
        if whole[point]:
            locks.append(Lock(ids[point], shares.companies[first[point]]))
            continue
        held = zip(shares.products, table[point].tolist(), strict=True)
        locks += [Lock(ids[point], shares.companies[k], name) for name, k in held if k != FREE]
    return tuple(locks)


def cells_of(named: Iterable[tuple[str, str | None]], problem: Problem) -> Bools:
    """Of points' ids, each with a product or None for all. Unknown names have no cell."""
    index, products = problem.points.index, problem.shares.products
    cells = np.zeros(problem.collected.shape, dtype=bool)
    for point, product in named:
        if point in index and product in (None, *products):
            cells[index[point], slice(None) if product is None else products.index(product)] = True
    return cells


def without_cells(locks: Iterable[Lock], freed: Bools, problem: Problem) -> tuple[Lock, ...]:
    """A lock on all products goes on holding those that are not freed."""
    index, touched = problem.points.index, set(np.flatnonzero(freed.any(axis=1)).tolist())
    left = problem.collected & ~freed
    kept: list[Lock] = []
    for lock in locks:
        if (point := index[lock.point]) not in touched:
            kept.append(lock)
            continue
        kept += [
            Lock(lock.point, lock.company, product)
            for product, stays in zip(problem.shares.products, left[point], strict=True)
            if stays and lock.product in (None, product)
        ]
    return tuple(kept)


def overruled(locks: Iterable[Lock], newer: Sequence[Lock], problem: Problem) -> tuple[Lock, ...]:
    """What is left of the locks where the newer ones say nothing."""
    newer = respelled(newer, problem.points, problem.shares)
    taken = cells_of(((lock.point, lock.product) for lock in newer), problem)
    return without_cells(locks, taken, problem)


def held_to(plan: Plan, locked: Ints) -> Plan:
    """The plan with every locked point given to its company."""
    return Plan(np.where(locked == FREE, plan.companies, locked))
