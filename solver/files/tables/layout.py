"""From a grid of rows to a table with named columns."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from statistics import median_high

from solver.common.errors import InputError
from solver.files.errors import name_lines
from solver.files.formats.grid import Grid, Row
from solver.files.limits import MAX_COLUMNS, require_cells, require_columns, require_rows
from solver.files.tables.asides import find_asides
from solver.files.tables.header import Shape, find_header, name_columns
from solver.files.tables.table import Column, Table
from solver.files.tables.tidying import Tidier

_RULE = re.compile(r"[-=_+: ]{3,}|```\w*")
_RULE_MARKS = "-=_+:`"
_BATCH_ROWS = 250


class EmptyTableError(InputError):
    """Not one cell is filled."""


def lay_out(grid: Grid, most_rows: int | None = None) -> Table:
    if most_rows is None:
        require_rows(grid.least_rows)
    rows = _filled_rows(islice(grid.rows, most_rows))
    if not rows:
        raise EmptyTableError("The table is empty.")
    if grid.headed:
        return _table(grid, rows[:1], 0, rows[1:], grid.notes)

    header = find_header(Shape(rows))
    top, body = rows[header.rows.start : header.rows.stop], rows[header.rows.stop :]
    asides = find_asides(body, top) if body else {}
    left_out = defaultdict(list)
    for row in rows[: header.rows.start]:
        left_out["title"].append(row.line)
    for index, kind in sorted(asides.items()):
        left_out[kind].append(body[index].line)
    notes = list(grid.notes)
    if not top:
        notes.append("No header was found, so the columns are known by their numbers.")
    elif len(top) > 1:
        notes.append(f"The header is on {name_lines([row.line for row in top], grid.unit)}.")
    if left_out:
        kinds = (f"{name_lines(lines, grid.unit)} ({kind})" for kind, lines in left_out.items())
        notes.append(f"Left out as not being data: {'; '.join(kinds)}.")
    data = [row for index, row in enumerate(body) if index not in asides] if asides else body
    main = 0 if header.main is None else header.main - header.rows.start
    return _table(grid, top, main, data, tuple(notes))


def _filled_rows(rows: Iterator[Row]) -> list[Row]:
    """Without empty rows and ruled lines. The limits are checked a batch at a time."""
    kept: list[Row] = []
    cells = seen = 0
    while batch := list(islice(rows, _BATCH_ROWS)):
        widths = [len(row.cells) for row in batch]
        require_cells(cells := cells + sum(widths))
        if max(widths) > MAX_COLUMNS:
            require_columns(max(map(_used_width, batch)))
        kept += [row for row in batch if row.cells[0][:1] not in _RULE_MARKS or not _is_blank(row)]
        seen += len(batch)
        require_rows(max(len(kept), seen // 2))  # every other line may be a ruled one
    return kept


def _is_blank(row: Row) -> bool:
    return all(map(_RULE.fullmatch, filter(None, row.cells)))


def _table(
    grid: Grid, top: Sequence[Row], main: int, data: Sequence[Row], notes: tuple[str, ...]
) -> Table:
    width = _width(top, data, ragged=grid.unit != "line")
    require_columns(width)
    require_cells(width * len(data))
    cells, overflowing = _columns_of([row.cells for row in data], width)
    tidier = Tidier()
    top = [Row(row.line, list(tidier.tidy(row.cells))) for row in top]
    names = name_columns(top, main, width) if top else [("", ())] * width
    headers = _distinct([name or f"column {number}" for number, (name, _) in enumerate(names, 1)])
    columns = tuple(
        Column(index + 1, headers[index], names[index][1], tidier.tidy(cells[index]))
        for index in range(width)
    )
    return Table(
        columns=columns,
        lines=[row.line for row in data],
        unit=grid.unit,
        has_header=bool(top),
        overflowing=overflowing,
        notes=(*notes, *tidier.notes),
        crs=grid.crs,
        geometry=columns[-1] if grid.has_geometry else None,
    )


def _columns_of(rows: list[list[str]], width: int) -> tuple[list[list[str]], dict[int, str]]:
    """Also the rows that have more cells, each with the first of those."""
    overflowing = {}
    for index in [index for index, cells in enumerate(rows) if len(cells) != width]:
        if surplus := next(filter(None, rows[index][width:]), None):
            overflowing[index] = surplus
        rows[index] = (rows[index] + [""] * width)[:width]
    flat = list(chain.from_iterable(rows))
    return [flat[column::width] for column in range(width)], overflowing


def _width(top: Sequence[Row], data: Sequence[Row], ragged: bool) -> int:
    """In text, a row longer than the header has probably slipped; in a sheet, it cannot."""
    if ragged:
        return max(map(_used_width, [*top, *data]))
    if top:
        return max(len(row.cells) for row in top)
    return median_high(len(row.cells) for row in data) if data else 0


def _used_width(row: Row) -> int:
    width = len(row.cells)
    while width and not row.cells[width - 1]:
        width -= 1
    return width


def _distinct(names: Sequence[str]) -> list[str]:
    distinct: dict[str, None] = {}
    for name in names:
        numbered = (f"{name} ({copy})" if copy > 1 else name for copy in range(1, len(names) + 2))
        distinct[next(free for free in numbered if free not in distinct)] = None
    return list(distinct)
