"""The table that points are read from: the rows asked for, with a second table's columns."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from solver.common.errors import InputError
from solver.files.cells.geometry import spot
from solver.files.points.columns import assign_columns
from solver.files.source import Source, Upload, naming
from solver.files.tables.filtering import Where, filtered, has_column
from solver.files.tables.joining import On, choose_keys, joined
from solver.files.tables.sheets import read_table
from solver.files.tables.table import Table

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Register:
    table: Table
    keys: frozenset[str]
    """The headers by which rows were chosen or joined."""
    matching: tuple[str, ...] = ()
    """Those of the table's notes that are about the second table."""


def read_register(
    source: Source | DataFrame,
    sheet: str | None = None,
    where: Where | None = None,
    join: Source | DataFrame | None = None,
    on: On | None = None,
    join_sheet: str | None = None,
) -> Register:
    """A condition of `where` holds for whichever table has its column."""
    where = where or {}
    table = first_table(source, sheet)
    if join is None:
        if on is not None:
            raise InputError("A code to join on is named, but no table to join (--join FILE).")
        with naming(source):
            keys = frozenset(table.column(header).header for header in where)
            return Register(filtered(table, where), keys)

    other, name = second_table(join, join_sheet), _name_of(join)
    theirs = {header: value for header, value in where.items() if has_column(other, header)}
    ours = {h: value for h, value in where.items() if has_column(table, h) or h not in theirs}
    with naming(join):
        other = filtered(other, theirs)
    with naming(source):
        table = filtered(table, ours)
        our_key, their_key = choose_keys(table, other, on, name)
        keys = frozenset([our_key.header, *(table.column(header).header for header in ours)])
        # What only repeats the condition is left behind, so that an export reads back with it.
        fixed = [column for column in map(other.column, theirs) if len(set(column.cells)) == 1]
        other = replace(other, columns=tuple(c for c in other.columns if c not in fixed))
        both = joined(table, other, our_key, their_key, name)
        return Register(both, keys, both.notes[len(table.notes) :])


def first_table(source: Source | DataFrame, sheet: str | None) -> Table:
    with naming(source):
        return read_table(source, sheet, _points_merit, "--sheet")


def second_table(source: Source | DataFrame, sheet: str | None) -> Table:
    with naming(source):
        return read_table(source, sheet, _second_merit, "--join-sheet")


def _name_of(source: object) -> str:
    if isinstance(source, Upload):
        return source.name
    return Path(source).name if isinstance(source, str | Path) else "the second table"


def _points_merit(table: Table) -> int:
    """For choosing a sheet. A layer of districts comes after the others; of equals, the first."""
    assignment = assign_columns(table)
    if not assignment.position:
        return 0
    if table.geometry and table.geometry.mostly(lambda cell: spot(cell).shape is not None):
        return 1
    return 1 + table.has_header + ("users" in assignment.columns)


def _second_merit(table: Table) -> int:
    has_rows = table.has_header and len(table) > 0 and len(table.columns) > 1
    return has_rows and 1 + bool(table.fitting("id")) + bool(table.fitting("users"))
