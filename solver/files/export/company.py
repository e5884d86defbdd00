"""One company's own part of a plan. It is sent to that company, so it names no rival."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

import numpy as np

from solver.columns import Caveat, Columns, cells_of, originals, point_columns, repeats
from solver.common.arrays import Bools
from solver.common.wording import folded
from solver.files.export.delimited import columns_csv
from solver.files.export.spreadsheet import Sheet, workbook
from solver.files.export.workbook import balance_sheets
from solver.inputs.amounts import amount_table
from solver.matching.matching import match
from solver.matching.record import UNKNOWN
from solver.model.plan import NOBODY
from solver.model.result import Result, require_plan

_LONGEST_STEM = 60


def company_xlsx(result: Result, company: str) -> bytes:
    """Its points, its balances, and what it gains and loses against the previous plan."""
    own = _position(result, company)
    name, columns = result.problem.shares.companies[own], _own_columns(result, own)
    sheets = [
        Sheet("Points", list(columns), list(zip(*columns.values(), strict=True))),
        *balance_sheets(result, [name]),
    ]
    if changes := list(_changes(result, own)):
        sheets.append(Sheet("Gains and losses", ("change", "id", "name", "products"), changes))
    summary: list[tuple[str, object]] = [
        ("Company", name),
        ("Plan", "Every rule is kept." if result.feasible else "NOT FEASIBLE"),
        *(("Broken rule", sentence) for sentence in _caveat(result, own).broken),
        ("Points", len(columns["id"])),
    ]
    if estimate := result.problem.points.users_estimate:
        summary.append(("Users are estimated", estimate))
    return workbook(summary, sheets)


def company_csv(result: Result, company: str) -> bytes:
    """Its points alone."""
    return columns_csv(_own_columns(result, _position(result, company)))


def company_file_name(result: Result, company: str) -> str:
    """For the workbook, with only what every file system allows."""
    stem = "-".join(re.findall(r"\w+", company))[:_LONGEST_STEM] or "company"
    return f"dispersa-{'' if result.feasible else 'invalid-'}{stem}.xlsx"


def _position(result: Result, company: str) -> int:
    return result.problem.shares.company(company, "The export")


def _own_columns(result: Result, own: int) -> Columns:
    """A row for each point that it serves, with the amounts of only the products that it takes."""
    problem, plan = result.problem, require_plan(result).plan
    shares, (points, site_of) = problem.shares, originals(problem.points)
    amounts = amount_table(points, shares)
    takes = (plan.companies[site_of] == own) & ~np.isnan(amounts)
    rows = np.flatnonzero(takes.any(axis=1)).tolist()

    added: Columns = {"products": [_products(result, takes[row]) for row in rows]}
    for product, name in enumerate(shares.products):
        taken = np.where(takes[rows, product], amounts[rows, product], np.nan)
        added[f"{problem.units[product]}_{name}"] = cells_of(taken)
    added |= _caveat(result, own).columns(len(rows))

    # The planner's columns may hold every product's amounts, or last year's companies.
    rivals = {folded(name) for name in shares.companies} - {folded(shares.companies[own])}
    all_amounts = [cells_of(column) for column in points.amounts.values()]
    extra = {
        header: cells
        for header, cells in points.extra.items()
        if rivals.isdisjoint(map(folded, {cells[row] for row in rows}))
        and not any(repeats(cells, column) for column in all_amounts)
    }
    columns = point_columns(replace(points, extra=extra, amounts={}, collects={}), added)
    return {header: [cells[row] for row in rows] for header, cells in columns.items()} | added


def _caveat(result: Result, own: int) -> Caveat:
    violations = require_plan(result).violations
    broken = [violation.sentence for violation in violations if violation.company == own]
    if len(broken) < len(violations):
        broken.append("The plan breaks rules that are not this company's own.")
    return Caveat(result.status, tuple(broken))


def _changes(result: Result, own: int) -> Iterator[tuple[str, ...]]:
    """Point by point, since those of one site may have had different companies."""
    problem, (points, site_of) = result.problem, originals(result.problem.points)
    if problem.previous is None:
        return
    before = match(problem.previous, points, problem.shares).companies
    now = require_plan(result).plan.companies[site_of]
    changed = (before != UNKNOWN) & (now != NOBODY) & (before != now)
    changed &= ~np.isnan(amount_table(points, problem.shares))
    for change, cells in ("gains", changed & (now == own)), ("loses", changed & (before == own)):
        for point in np.flatnonzero(cells.any(axis=1)).tolist():
            yield change, points.ids[point], points.names[point], _products(result, cells[point])


def _products(result: Result, chosen: Bools) -> str:
    return ", ".join(compress(result.problem.shares.products, chosen))
