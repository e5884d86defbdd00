"""Changing a set of locks, and holding a plan to them."""

from collections.abc import Iterable

import numpy as np

from solver.common.arrays import Ints
from solver.inputs.locks import FREE, Lock
from solver.inputs.points import Points
from solver.inputs.shares import Shares
from solver.matching.pairing import respelled
from solver.model.plan import Plan
from solver.model.problem import Problem


def fitting_locks(locks: Iterable[Lock], points: Points, shares: Shares) -> tuple[Lock, ...]:
    """The locks whose point, company and product all exist."""
    return tuple(
        lock
        for lock in respelled(locks, points, shares)
        if lock.point in points.index
        and lock.company in shares.companies
        and lock.product in (None, *shares.products)
    )


def without_lock(
    locks: Iterable[Lock], point: str, product: str | None, problem: Problem
) -> tuple[Lock, ...]:
    """Frees a point for one product or all. A lock on all products goes on holding the others."""
    index = problem.points.index
    kept: list[Lock] = []
    for lock in locks:
        if index[lock.point] != index.get(point):
            kept.append(lock)
        elif product is not None:
            held = problem.shares.products if lock.product is None else (lock.product,)
            kept += [Lock(lock.point, lock.company, other) for other in held if other != product]
    return tuple(kept)


def with_lock(locks: Iterable[Lock], lock: Lock, problem: Problem) -> tuple[Lock, ...]:
    """Adds a lock in place of any that it would clash with."""
    return (*without_lock(locks, lock.point, lock.product, problem), lock)


def held_to(plan: Plan, locked: Ints) -> Plan:
    """The plan with every locked point given to its company."""
    return Plan(np.where(locked == FREE, plan.companies, locked))
