"""A problem's rules, carried over to other points or shares as far as they fit."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from solver.common.errors import InputError
from solver.common.wording import counted, folded, listed
from solver.inputs.amounts import USERS_UNIT
from solver.inputs.carry_over import CarryOver
from solver.inputs.points import Points
from solver.inputs.shares import Shares
from solver.matching.succession import Succession, likely_succession
from solver.model.problem import Problem, default_sigma
from solver.workbench.locking import fitting_locks

Column = TypeVar("Column")


def open_succession(old: Problem, points: Points, shares: Shares) -> Succession:
    """The names that these shares drop although something still refers to them, with proposals."""
    companies = {lock.company for lock in old.locks}
    products = {lock.product for lock in old.locks} | {*points.amounts, *points.collects}
    if old.previous:
        companies |= set(old.previous.coded[0])
        products |= set(old.previous.products)
    companies |= set(np.compress(old.carried.any(axis=0), old.shares.companies).tolist())
    products |= set(np.compress(old.carried.any(axis=1), old.shares.products).tolist())
    used = {folded(name) for name in (*companies, *products) if name}
    likely = likely_succession(old.shares.companies, old.shares.products, shares)
    return Succession(
        {name: heir for name, heir in likely.companies.items() if folded(name) in used},
        {name: heir for name, heir in likely.products.items() if folded(name) in used},
    )


def refitted(
    old: Problem, points: Points, shares: Shares, succession: Succession, **given: Any
) -> tuple[Problem, list[str]]:
    """The new problem, and a sentence on each thing that did not fit. `given` are fields of the
    problem that are set anew, and these must fit."""
    fitted = _with_products(points, shares, succession)
    locks = fitting_locks(succession.locks(old.locks), fitted, shares)
    # A σ that the planner has not set follows the number of points.
    sigma = None if old.sigma == default_sigma(old.points) else old.sigma
    problem = Problem(fitted, shares, old.tau, old.beta, sigma, locks, leeway=old.leeway)

    lost = []
    if len(locks) < len(old.locks):
        dropped = counted(len(old.locks) - len(locks), "lock")
        lost.append(f"Removed {dropped}, which did not fit the new points or shares.")
    before = dict.fromkeys([*points.amounts, *points.collects])
    if gone := [name for name in before if not _is_in(succession.product(name), shares)]:
        lost.append(f"Removed the points' columns for {listed(gone)}, which the shares lack.")

    previous = old.previous and succession.record(old.previous)
    rules: dict[str, dict[str, Any]] = {
        "the previous plan": {"previous": previous, "max_changes": old.max_changes},
        "the regional tolerance": {"rho": old.rho},
        "the carry-over": {"carry_over": old.carry_over},
    }
    for name, fields in rules.items():
        if given.keys() & fields.keys() or all(value is None for value in fields.values()):
            continue
        try:
            if "carry_over" in fields:
                fields["carry_over"] = _carried(old, problem, succession)
            problem = replace(problem, **fields)
        except InputError as error:
            lost.append(f"Removed {name}. {error}")
    return replace(problem, **given) if given else problem, lost


def _is_in(product: str, shares: Shares) -> bool:
    return folded(product) in map(folded, shares.products)


def _with_products(points: Points, shares: Shares, succession: Succession) -> Points:
    """With columns only for the shares' products, under today's names."""
    if all(_is_in(name, shares) for name in (*points.amounts, *points.collects)):
        return points
    heirs = {folded(name): heir for name, heir in succession.products.items() if heir}

    def renamed(columns: Mapping[str, Column]) -> dict[str, Column]:
        named = ((heirs.get(folded(name), name), column) for name, column in columns.items())
        return {name: column for name, column in named if _is_in(name, shares)}

    merge = points.merge and replace(
        points.merge, original=_with_products(points.merge.original, shares, succession)
    )
    return replace(
        points,
        amounts=renamed(points.amounts),
        units=renamed(points.units),
        collects=renamed(points.collects),
        merge=merge,
    )


def _carried(old: Problem, new: Problem, succession: Succession) -> CarryOver:
    """A company takes on the balances of those that became it."""
    assert old.carry_over is not None
    shares, table = new.shares, np.zeros(new.shares.fractions.shape)
    for product, company in np.argwhere(old.carried).tolist():
        name = succession.product(old.shares.products[product])
        row = shares.product(name, "It")
        if (old.units[product] == USERS_UNIT) != (new.units[row] == USERS_UNIT):
            raise InputError(f"It counts {old.units[product]} of {name}, not {new.units[row]}.")
        column = shares.company(succession.company(old.shares.companies[company]), "It")
        table[row, column] += old.carried[product, company]
    return CarryOver(shares.companies, shares.products, table, old.carry_over.notes)
