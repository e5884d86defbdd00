"""From a grid of rows to a table with named columns."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import median_high

import numpy as np

from solver.common.errors import InputError
from solver.files.errors import name_lines
from solver.files.formats.grid import Grid, Row
from solver.files.limits import require_cells, require_columns, require_rows
from solver.files.tables.asides import find_asides
from solver.files.tables.header import Shape, find_header, name_columns
from solver.files.tables.rows import Rows, filled_rows
from solver.files.tables.table import Column, Table
from solver.files.tables.tidying import Tidier


class EmptyTableError(InputError):
    """Not one cell is filled."""


def lay_out(grid: Grid, most_rows: int | None = None) -> Table:
    if most_rows is None:
        require_rows(grid.least_rows)
    rows = filled_rows(grid.blocks, most_rows)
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
        notes.append(f"The header is on {name_lines(top.lines.tolist(), grid.unit)}.")
    if left_out:
        kinds = (f"{name_lines(lines, grid.unit)} ({kind})" for kind, lines in left_out.items())
        notes.append(f"Left out as not being data: {'; '.join(kinds)}.")
    data = body[np.delete(np.arange(len(body)), list(asides))]
    main = 0 if header.main is None else header.main - header.rows.start
    return _table(grid, top, main, data, tuple(notes))


def _table(grid: Grid, top: Rows, main: int, data: Rows, notes: tuple[str, ...]) -> Table:
    width = _width(top, data, ragged=grid.unit != "line")
    require_columns(width)
    require_cells(width * len(data))
    wider = data.wider_than(width).items()
    overflowing = {
        i: cell for i, row in wider if (cell := next(filter(None, row.cells[width:]), ""))
    }
    tidier = Tidier()
    tidy_top = [Row(row.line, list(tidier.tidy(row.cells))) for row in top]
    names = name_columns(tidy_top, main, width) if top else [("", ())] * width
    headers = _distinct([name or f"column {number}" for number, (name, _) in enumerate(names, 1)])
    columns = tuple(
        Column(index + 1, headers[index], names[index][1], tidier.tidy(data.column(index)))
        for index in range(width)
    )
    return Table(
        columns=columns,
        lines=data.lines.tolist(),
        unit=grid.unit,
        has_header=bool(top),
        overflowing=overflowing,
        notes=(*notes, *tidier.notes),
        crs=grid.crs,
        geometry=columns[-1] if grid.has_geometry else None,
    )


def _width(top: Rows, data: Rows, ragged: bool) -> int:
    """In text, a row longer than the header has probably slipped; in a sheet, it cannot."""
    if not ragged:
        return int(top.widths.max() if top else median_high(data.widths.tolist() or [0]))
    width = max(map(_used_width, top), default=0)
    return max([width, *map(_used_width, data.wider_than(width).values())])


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
