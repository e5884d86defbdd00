"""Points from a table."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np

from solver.common.errors import InputError
from solver.common.wording import counted
from solver.files.cells.numbers import decimal_mark
from solver.files.cells.quality import NO_GRADE, Labels, grades
from solver.files.errors import BadRowsError, quoted
from solver.files.points.columns import FIELDS, Assignment, Choices, assign_columns
from solver.files.points.filtering import Where
from solver.files.points.joining import JoinedColumn, On
from solver.files.points.parsed import Faults, Parsed
from solver.files.points.plausibility import warnings_about
from solver.files.points.positions import read_positions
from solver.files.points.proposals import propose, users_advice
from solver.files.points.quantities import (
    NO_USERS_NOTE,
    as_cells,
    read_amounts,
    read_users,
    unit_of,
)
from solver.files.points.register import read_register
from solver.files.points.repeats import Repeats, find_repeats
from solver.files.points.rows import (
    UnusableIdsError,
    are_different_sites,
    id_faults,
    rows_to_keep,
)
from solver.files.points.scheme import (
    AmountChoices,
    CollectsChoices,
    Scheme,
    check_collection,
    choose_scheme,
    read_collects,
    read_regions,
)
from solver.files.source import Source, naming
from solver.files.tables.table import Column, Table
from solver.inputs.points import Points, row_ids

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import DataFrame

NO_QUALITY_NOTE = "There is no quality column, so the quality rule is off."

_OUR_HEADERS = set(FIELDS) - {"region"}
_POSITIONS_NEEDED = (
    "Points need lat and lon, x and y, or one column with both; addresses are not looked up. If "
    "they are there, choose the columns (--column lat=HEADER --column lon=HEADER). If there are "
    "postcodes or other codes, join a table that has their positions (--join FILE --on HEADER)."
)
_WITHOUT_IDS = "To keep every row, do without ids (--column id=none)."


def read_points(
    source: Source | GeoDataFrame,
    *,
    crs: str | int | None = None,
    sheet: str | None = None,
    columns: Choices | None = None,
    skip_bad_rows: bool = False,
    quality_labels: Labels | None = None,
    amounts: AmountChoices | None = None,
    collects: CollectsChoices | None = None,
    where: Where | None = None,
    join: Source | DataFrame | None = None,
    on: On | None = None,
    join_sheet: str | None = None,
) -> Points:
    """Read collection points. Whatever was guessed or left out is said in their `notes`.

    `columns` maps a field to a header, to a column's number from 1, or to None for no column.
    `quality_labels` maps the file's own labels to good, mediocre or bad.
    `amounts` maps a product to the column that is balanced in place of users.
    `collects` maps a product to a yes/no column, or to "HEADER:WORD" for a column of lists.
    `where` maps a header to the value, or the values, of the rows to read.
    `join` is a table whose columns are added first, by the code in `on`: "HEADER[=ITS HEADER]".
    """
    register = read_register(source, sheet, where, join, on, join_sheet)
    with naming(source):
        table, system = register.table, str(crs) if crs else None
        assignment = assign_columns(table, columns, system, quality_labels)
        scheme = choose_scheme(table, amounts or {}, collects or {})
        return points_in(
            table, assignment, system, skip_bad_rows, quality_labels, scheme, register.keys
        )


def points_in(
    table: Table,
    assignment: Assignment,
    crs: str | None = None,
    skip_bad_rows: bool = False,
    labels: Labels | None = None,
    scheme: Scheme | None = None,
    keys: frozenset[str] = frozenset(),
) -> Points:
    """`keys` are the headers by which rows were chosen or joined."""
    fields, position, scheme = assignment.columns, assignment.position, scheme or Scheme()
    _require_rows_and_position(table, assignment)
    positions = read_positions(table, assignment, crs)
    mark = decimal_mark(next(iter(position.values())).sample)
    readers = {
        "users": lambda column: read_users(column, mark),
        "quality": lambda column: _read_quality(column, labels),
        "region": read_regions,
    }
    own = {name: read(fields[name]) for name, read in readers.items() if name in fields}
    amounts = {product: read_amounts(c, mark) for product, c in scheme.amounts.items()}
    collects = {product: read_collects(*choice) for product, choice in scheme.collects.items()}
    parsed = [*own.values(), *amounts.values(), *collects.values()]

    # What else a row without any position lacks is beside the point.
    faults = [f for p in parsed for f in p.faults if any(c.cells[f[0]] for c in position.values())]
    faults = _blaming_the_join(table, assignment, [*faults, *positions.faults.items()])
    repeats = find_repeats(table, assignment)
    keep, left_out = _sound_rows(table, assignment, faults, repeats, skip_bad_rows)
    rows = np.flatnonzero(keep)

    def kept(column: Column) -> tuple[str, ...]:
        return tuple(map(str, compress(column.cells, keep)))

    spare = _own_columns(table, assignment, keys | {column.header for column in scheme.columns})
    plain = {
        c.header: as_cells(amounts[product].values[rows]) for product, c in scheme.amounts.items()
    }
    points = Points(
        coords=positions.coords[rows],
        geographic=positions.geographic,
        users=own["users"].values[rows] if "users" in own else np.ones(len(rows)),
        quality=own["quality"].values[rows] if "quality" in own else None,
        ids=kept(fields["id"]) if "id" in fields else row_ids(len(rows)),
        names=kept(fields["name"]) if "name" in fields else ("",) * len(rows),
        extra={column.header: plain.get(column.header) or kept(column) for column in spare},
        amounts={product: read.values[rows] for product, read in amounts.items()},
        units={product: unit for product, c in scheme.amounts.items() if (unit := unit_of(c))},
        collects={product: read.values[rows] for product, read in collects.items()},
        regions=tuple(own["region"].values[rows]) if "region" in own else None,
        shapes=positions.shapes and tuple(compress(positions.shapes, keep)),
    )
    notes = [
        *table.notes,
        *assignment.notes,
        *positions.notes,
        *left_out,
        *([repeats.note] if repeats else []),
        *(note for read in parsed for note in read.notes),
        *_counted_again(assignment, scheme),
        *check_collection(points, scheme),
        *_rules_left_off(assignment, scheme, spare),
        *warnings_about(points, may_merge=not repeats),
    ]
    return replace(points, notes=tuple(dict.fromkeys(notes)))


def _require_rows_and_position(table: Table, assignment: Assignment) -> None:
    if not len(table) and (assignment.position or not table.sheets):
        raise InputError(f"There are no rows below the header ({table.headers}).")
    if not assignment.position:
        halves = {"lat": "lon", "lon": "lat", "x": "y", "y": "x"}
        lacking = [b for a, b in halves.items() if table.fitting(a) and not table.fitting(b)]
        fault = f"There is no {lacking[0]} column" if lacking else "No coordinates were found"
        raise InputError(f"{fault}. {table.lacking('coordinates')} {_POSITIONS_NEEDED}")


def _read_quality(column: Column, labels: Labels | None) -> Parsed:
    def cause(cell: str) -> str:
        if not cell:
            return f"{column} is empty"
        return (
            f"{quoted(cell)} in {column} is not good, mediocre or bad (1 to 3); "
            "change it, or say which it means (--quality-label)"
        )

    quality = np.array(grades(column.cells, labels))
    bad = np.flatnonzero(quality == NO_GRADE).tolist()
    return Parsed(quality, [(row, cause(column.cells[row])) for row in bad])


def _sound_rows(
    table: Table, assignment: Assignment, faults: Faults, repeats: Repeats | None, skip: bool
) -> tuple[list[bool], list[str]]:
    ids = assignment.columns.get("id")
    bad_ids = id_faults(table, ids, {row for row, _ in faults}) if ids else []
    advice, error = None, BadRowsError
    if bad_ids and repeats:
        advice = repeats.note
    elif ids and bad_ids and are_different_sites(bad_ids, [ids, *assignment.position.values()]):
        others = bool(faults or table.overflowing)
        advice = (
            _WITHOUT_IDS.replace("every row", "the rows with bad ids") if others else _WITHOUT_IDS
        )
        error = UnusableIdsError
    return rows_to_keep(table, faults + bad_ids, skip, advice, error)


def _blaming_the_join(table: Table, assignment: Assignment, faults: Faults) -> Faults:
    """A row without a partner has empty cells, but that is not what the planner must mend."""
    match = next((c.match for c in table.columns if isinstance(c, JoinedColumn)), None)
    if match is None:
        return faults
    fields = (column for name, column in assignment.columns.items() if name not in ("id", "name"))
    needed = any(isinstance(column, JoinedColumn) for column in fields)
    causes = {**(match.missing if needed else {}), **match.ambiguous}
    return [*((row, cause) for row, cause in faults if row not in causes), *causes.items()]


def _counted_again(assignment: Assignment, scheme: Scheme) -> Iterator[str]:
    for column in (assignment.columns.get("users"), *scheme.amounts.values()):
        if isinstance(column, JoinedColumn) and column.match.sharing:
            yield (
                f"{counted(column.match.sharing, 'row')} share their {column.match.ours} with "
                f"another, and each got the whole of its {column}, which so counts more than once. "
                "A table of inhabitants can be shared out among the points instead (--population)."
            )


def _own_columns(table: Table, assignment: Assignment, named: frozenset[str]) -> list[Column]:
    """What no field holds, and what an option may name, so that an export reads back with it."""
    fields = assignment.columns
    held = {column for name, column in fields.items() if name != "region"}
    towns = propose([fields["name"]]).municipalities if "name" in fields else []
    named |= {column.header for column in [*towns, *(set(fields.values()) - held)]}
    return [
        column
        for column in table.columns
        if (column.header in named and not (column in held and column.header in FIELDS))
        or (column not in held and column is not table.geometry and _says_something(column))
    ]


def _says_something(column: Column) -> bool:
    """An empty column needs a header of the planner's own."""
    return bool(column.sample or (column.parts and column.header.lower() not in _OUR_HEADERS))


def _rules_left_off(assignment: Assignment, scheme: Scheme, spare: list[Column]) -> Iterator[str]:
    fields = assignment.columns
    free = [column for column in spare if column not in (fields.get("region"), *scheme.columns)]
    if "users" not in fields:
        yield NO_USERS_NOTE
        yield from [] if scheme.amounts else [users_advice(free)]
    if "quality" not in fields:
        yield NO_QUALITY_NOTE
    proposals = propose(free)
    if scheme.columns:
        proposals = replace(proposals, answers=[], lists=[])
    yield from replace(proposals, regions=[] if "region" in fields else proposals.regions).notes()
