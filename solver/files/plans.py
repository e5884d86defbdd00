"""Plans: our own exports, and those made elsewhere."""

import re
from dataclasses import replace

from solver.files.errors import BadRow, refuse
from solver.files.points.columns import Assignment, assign_columns
from solver.files.points.reading import id_faults, points_in
from solver.files.source import Source, naming
from solver.files.tables.sheets import read_table
from solver.files.tables.table import Column, Table
from solver.files.vocabulary import TERMS
from solver.model.errors import InputError
from solver.model.points import Points
from solver.model.record import PlanRecord
from solver.model.table import COMPANY_PREFIX

_WORD_AND_REST = re.compile(r"([^\W\d_]+)[\s_:.\-]+(.+)", re.DOTALL)


def read_plan(source: Source, *, sheet: str | None = None) -> PlanRecord:
    """Read a plan: ids or coordinates, and a `company_<product>` column for each product."""
    with naming(source):
        table = read_table(source, sheet, _merit)
        holders = _company_columns(table)
        if not holders:
            raise InputError(
                f"A plan needs a column {COMPANY_PREFIX}<product> for each product, or one column "
                f"company for all of them. This file has {table.headers}."
            )
        products = tuple(holders)
        companies = tuple(zip(*(map(str, c.cells) for c in holders.values()), strict=True))
        assignment = assign_columns(table)
        fields, notes = assignment.columns, (*table.notes, *assignment.notes)
        try:
            points = _points(table, assignment)
        except InputError as error:
            if "id" not in fields:
                raise InputError(f"A plan needs an id column, or coordinates. {error}") from error
            return PlanRecord(_ids(table, fields["id"]), None, products, companies, notes)
        return PlanRecord(
            points.ids,
            points.coords,
            products,
            companies,
            notes,
            names=points.names if "name" in fields else None,
            users=points.users if any(points.users != 1) else None,
            quality=points.quality,
        )


def _merit(table: Table) -> int:
    """A sheet of shares or balances has a company column too, but no points."""
    assignment = assign_columns(table)
    has_points = "id" in assignment.columns or bool(assignment.position)
    return int(has_points and bool(_company_columns(table)))


def _company_columns(table: Table) -> dict[str, Column]:
    """By product. The product "" stands for all of them."""
    if ours := [column for column in table.columns if column.header.startswith(COMPANY_PREFIX)]:
        return {column.header.removeprefix(COMPANY_PREFIX): column for column in ours}
    company, by_product = TERMS["company"], {}
    for column in table.columns:
        parts = _WORD_AND_REST.fullmatch(column.title)
        if parts and company.fit(parts[1]) and not company.fit(column.title):
            by_product[parts[2].strip("()[]")] = column
    bare = table.fitting("company")
    return by_product or ({"": bare[0]} if bare else {})


def _points(table: Table, assignment: Assignment) -> Points:
    """Users and quality only help to tell points apart, so a fault in them does no harm."""
    try:
        return points_in(table, assignment)
    except InputError:
        needed = {k: c for k, c in assignment.columns.items() if k not in ("users", "quality")}
        return points_in(table, replace(assignment, columns=needed))


def _ids(table: Table, column: Column) -> tuple[str, ...]:
    faults = [BadRow(table.lines[row], cause) for row, cause in id_faults(table, column, set())]
    refuse(table.overflow_faults() + faults, table.unit)
    return tuple(map(str, column.cells))
