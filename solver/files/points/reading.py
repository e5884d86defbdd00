"""Points from a table: every row is checked, and every bad one is reported at once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np

from solver.common.errors import InputError
from solver.common.wording import counted
from solver.files.cells.geometry import spot
from solver.files.cells.quality import NO_GRADE, Labels, grades
from solver.files.errors import BadRow, BadRowsError, list_bad_rows, quoted
from solver.files.points.columns import FIELDS, Assignment, Choices, assign_columns
from solver.files.points.plausibility import warnings_about
from solver.files.points.position_columns import Position
from solver.files.points.positions import read_positions
from solver.files.points.users import read_users
from solver.files.source import Source, naming
from solver.files.tables.sheets import read_table
from solver.files.tables.table import Column, Table
from solver.inputs.points import Points, row_ids

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

NO_QUALITY_NOTE = "There is no quality column, so the quality rule is off."

Faults = list[tuple[int, str]]
"""Rows of the table, each with one cause."""


def read_points(
    source: Source | GeoDataFrame,
    *,
    crs: str | int | None = None,
    sheet: str | None = None,
    columns: Choices | None = None,
    skip_bad_rows: bool = False,
    quality_labels: Labels | None = None,
) -> Points:
    """Read collection points. Whatever was guessed or left out is said in their `notes`.

    `columns` maps a field to a header, to a column's number from 1, or to None for no column.
    `quality_labels` maps the file's own labels to good, mediocre or bad.
    """
    with naming(source):
        table = read_table(source, sheet, points_merit, "--sheet")
        system = str(crs) if crs else None
        assignment = assign_columns(table, columns, system, quality_labels)
        return points_in(table, assignment, system, skip_bad_rows, quality_labels)


def points_merit(table: Table) -> int:
    """For choosing a sheet. A layer of districts comes after the others; of equals, the first."""
    assignment = assign_columns(table)
    if not assignment.position:
        return 0
    if table.geometry and table.geometry.mostly(lambda cell: spot(cell).stands_in):
        return 1
    return 1 + table.has_header + ("users" in assignment.columns)


def points_in(
    table: Table,
    assignment: Assignment,
    crs: str | None = None,
    skip_bad_rows: bool = False,
    labels: Labels | None = None,
) -> Points:
    fields, position = assignment.columns, assignment.position
    _require_rows_and_position(table, position)
    positions = read_positions(table, position, crs)
    users = read_users(fields.get("users"), position, len(table))
    quality = np.array(grades(fields["quality"].cells, labels)) if "quality" in fields else None

    faults: Faults = list(users.faults.items())
    if quality is not None:
        faults += _quality_faults(fields["quality"], np.flatnonzero(quality == NO_GRADE).tolist())
    # What else a row without any position lacks is beside the point.
    faults = [(row, why) for row, why in faults if any(c.cells[row] for c in position.values())]
    faults += positions.faults.items()
    if "id" in fields:
        faults += id_faults(table, fields["id"], {row for row, _ in faults})
    keep, left_out = _rows_to_keep(table, faults, skip_bad_rows)

    def kept(column: Column) -> tuple[str, ...]:
        return tuple(map(str, compress(column.cells, keep)))

    points = Points(
        coords=positions.coords[keep],
        geographic=positions.geographic,
        users=users.counts[keep],
        quality=None if quality is None else quality[keep],
        ids=kept(fields["id"]) if "id" in fields else row_ids(sum(keep)),
        names=kept(fields["name"]) if "name" in fields else ("",) * sum(keep),
        extra={column.header: kept(column) for column in _own_columns(table, fields.values())},
    )
    notes = [*table.notes, *assignment.notes, *positions.notes, *left_out, *users.notes]
    if quality is None:
        notes.append(NO_QUALITY_NOTE)
    return replace(points, notes=(*notes, *warnings_about(points)))


def id_faults(table: Table, column: Column, bad_rows: set[int]) -> Faults:
    """The first sound row with an id keeps it."""
    faults: Faults = []
    first_use: dict[str, int] = {}
    for row, point_id in enumerate(column.cells):
        if row in bad_rows:
            continue
        if not point_id:
            faults.append(
                (row, f"{column} is empty; fill it in, or do without ids (--column id=none)")
            )
        elif point_id in first_use:
            where = f"{table.unit} {table.lines[first_use[point_id]]}"
            faults.append((row, f"the id {quoted(point_id)} is repeated from {where}"))
        else:
            first_use[point_id] = row
    return faults


def _require_rows_and_position(table: Table, position: Position) -> None:
    if not len(table):
        raise InputError(f"There are no rows below the header ({table.headers}).")
    if not position:
        halves = {"lat": "lon", "lon": "lat", "x": "y", "y": "x"}
        lacking = [
            other
            for one, other in halves.items()
            if table.fitting(one) and not table.fitting(other)
        ]
        fault = f"There is no {lacking[0]} column" if lacking else "No coordinates were found"
        raise InputError(
            f"{fault} among {table.headers}. Points need lat and lon, x and y, or one column with "
            "both; addresses are not looked up. If they are there, choose the columns "
            "(--column lat=HEADER --column lon=HEADER)."
        )


def _quality_faults(column: Column, rows: Sequence[int]) -> Faults:
    def cause(cell: str) -> str:
        if not cell:
            return f"{column} is empty"
        return (
            f"{quoted(cell)} in {column} is not good, mediocre or bad (1 to 3); "
            "change it, or say which it means (--quality-label)"
        )

    return [(row, cause(column.cells[row])) for row in rows]


def _rows_to_keep(table: Table, faults: Faults, skip: bool) -> tuple[list[bool], list[str]]:
    bad = table.overflow_faults() + [
        BadRow(table.lines[row], cause) for row, cause in faults if row not in table.overflowing
    ]
    lines = {row.line for row in bad}
    keep = [line not in lines for line in table.lines]
    if not bad:
        return keep, []
    causes, count = list_bad_rows(bad, table.unit), counted(len(lines), "bad row")
    if not any(keep):
        more = ["and more like these"] * (len(causes) > 20)
        raise InputError("\n  ".join(["No row can be used:", *causes[:20], *more]))
    if skip:
        return keep, ["\n  ".join([f"Left out {count}:", *causes])]
    way_out = "Correct them, or leave them out (--skip-bad-rows)."
    listing = "\n  ".join([f"{count} of {len(table):,}:", *causes])
    raise BadRowsError(f"{listing}\n{way_out}", sorted(bad))


def _own_columns(table: Table, used: Iterable[Column]) -> list[Column]:
    """All that the model does not hold. An empty one needs a header of the planner's own."""
    others = [column for column in table.columns if column not in {*used, table.geometry}]
    return [c for c in others if c.sample or (c.parts and c.header.lower() not in FIELDS)]
