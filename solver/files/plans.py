"""Plans: our own exports, and those made elsewhere."""

import re
from dataclasses import replace

from solver.files.errors import BadRow, refuse
from solver.files.points.columns import assign_columns
from solver.files.points.reading import id_faults, points_in
from solver.files.source import Source, naming
from solver.files.tables.sheets import read_table
from solver.files.tables.table import Column, Table
from solver.files.vocabulary import TERMS
from solver.model.errors import InputError
from solver.model.record import PlanRecord
from solver.model.table import COMPANY_PREFIX

_WORD_AND_REST = re.compile(r"([^\W\d_]+)[\s_:.\-]+(.+)", re.DOTALL)


def read_plan(source: Source, *, sheet: str | None = None) -> PlanRecord:
    """Read a plan: ids or coordinates, and a `company_<product>` column for each product."""
    with naming(source):
        table = read_table(
            source,
            sheet,
            lambda table: (
                bool(_company_columns(table))
                + bool(_company_columns(table) and table.fitting("id"))
            ),
        )
        holders = _company_columns(table)
        if not holders:
            raise InputError(
                f"A plan needs a column {COMPANY_PREFIX}<product> for each product, or one column "
                f"company for all of them. This file has {table.headers}."
            )
        companies = tuple(zip(*(map(str, c.cells) for c in holders.values()), strict=True))
        return replace(_points_of(table), products=tuple(holders), companies=companies)


def _company_columns(table: Table) -> dict[str, Column]:
    """By product. The product "" stands for all of them."""
    ours = [column for column in table.columns if column.header.startswith(COMPANY_PREFIX)]
    if ours:
        return {column.header.removeprefix(COMPANY_PREFIX): column for column in ours}
    bare = table.fitting("company")
    by_product = {}
    for column in table.columns:
        parts = _WORD_AND_REST.fullmatch(column.title)
        if parts and TERMS["company"].fit(parts[1]) and not TERMS["company"].fit(column.title):
            by_product[parts[2].strip("()[]")] = column
    return by_product or ({"": bare[0]} if bare else {})


def _points_of(table: Table) -> PlanRecord:
    """Ids are enough for a plan, so with ids, faults in the other columns are only noted."""
    assignment = assign_columns(table)
    ids = assignment.columns.get("id")
    for fields in (
        assignment.columns,
        {k: c for k, c in assignment.columns.items() if k not in ("users", "quality")},
    ):
        try:
            points = points_in(table, replace(assignment, columns=fields))
        except InputError as error:
            fault = error
            continue
        return PlanRecord(
            points.ids,
            points.coords,
            (),
            (),
            notes=(*table.notes, *assignment.notes),
            names=points.names if "name" in fields else None,
            users=points.users if "users" in fields else None,
            quality=points.quality,
        )
    if ids is None or not len(table):
        raise InputError(f"A plan needs an id column, or coordinates. {fault}")
    repeats = [BadRow(table.lines[row], cause) for row, cause in id_faults(table, ids, set())]
    refuse(table.overflow_faults() + repeats, table.unit)
    return PlanRecord(
        tuple(map(str, ids.cells)), None, (), (), notes=(*table.notes, *assignment.notes)
    )
