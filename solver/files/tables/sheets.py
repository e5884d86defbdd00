"""The one way from any source to a table, by way of the right sheet."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from solver.common.errors import InputError
from solver.common.wording import listed
from solver.files.errors import quoted
from solver.files.formats.detection import open_sheets
from solver.files.formats.grid import Sheets
from solver.files.formats.layers import frame_grid
from solver.files.source import Source, Upload
from solver.files.tables.layout import EmptyTableError, lay_out
from solver.files.tables.table import Table
from solver.files.vocabulary import PLAN_SHEET, SUMMARY_SHEET

if TYPE_CHECKING:
    from pandas import DataFrame

Merit = Callable[[Table], int]
"""How much a sheet's first rows look like the table that is wanted; 0 is not at all."""

_GLANCE_ROWS = 100
_UNREADABLE = 0.5
"""The merit of a faulty sheet: if no other fits, its fault is the one to tell."""
_EXPORT = (SUMMARY_SHEET, PLAN_SHEET)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Records hold no cycles, yet looking for some among them takes a third of the time."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


@_collector_paused()
def read_table(
    source: Source | DataFrame,
    sheet: str | None,
    merit: Merit,
    flag: str,
    exported: str = PLAN_SHEET,
) -> Table:
    """`flag` is how the command line chooses a sheet. Of our own workbook, `exported` is read."""
    if not isinstance(source, Source):
        if not hasattr(source, "columns"):
            raise InputError(
                f"Give a file's path or a GeoDataFrame, not a {type(source).__name__}."
            )
        return lay_out(frame_grid(source))
    parsed = source.parsed if isinstance(source, Upload) else {}
    if (table := parsed.get((sheet, merit))) is None:
        table = _table_in(open_sheets(source), sheet, merit, flag, exported)
        parsed.clear()
        parsed |= {(sheet, merit): table, "sheets": table.sheets}
    return table


def sheet_names(upload: Upload) -> tuple[str, ...]:
    """Empty unless there is a choice. The file is not opened again for each call."""
    if (names := upload.parsed.get("sheets")) is None:
        sheets = open_sheets(upload)
        names = upload.parsed["sheets"] = tuple(sheets) if len(sheets) > 1 else ()
    return names


def _table_in(sheets: Sheets, sheet: str | None, merit: Merit, flag: str, exported: str) -> Table:
    if not sheets:
        raise InputError("The file holds no table.")
    name, notes = _named(sheets, str(sheet)) if sheet else _best(sheets, merit, flag, exported)
    table = lay_out(sheets[name]())
    table = replace(table, notes=(*notes, *table.notes))
    if len(sheets) == 1:
        return table
    return replace(table, sheet=name, sheets=tuple(sheets), sheet_was_chosen=bool(sheet))


def _named(sheets: Sheets, choice: str) -> tuple[str, list[str]]:
    names = list(sheets)
    if names == [""]:
        return "", [f"The file has one table and no sheet {quoted(choice)}; that table was read."]
    spellings = (
        {str(number): name for number, name in enumerate(names, start=1)}
        | {name.strip().casefold(): name for name in names}
        | {name: name for name in names}
    )
    name = spellings.get(choice) or spellings.get(choice.strip().casefold())
    if name is None:
        known = listed([quoted(name) for name in names], most=20)
        raise InputError(f"There is no sheet {quoted(choice)}. The file has {known}.")
    return name, []


def _best(sheets: Sheets, merit: Merit, flag: str, exported: str) -> tuple[str, list[str]]:
    match list(sheets):
        case [only]:
            return only, []
        case [first, second, third, *_] if (first, second) == _EXPORT and "balance" in third:
            return _named(sheets, exported)
    merits: dict[str, float] = {}
    for name, grid in sheets.items():
        try:
            merits[name] = merit(lay_out(grid(), _GLANCE_ROWS))
        except EmptyTableError:
            merits[name] = -1
        except InputError:
            merits[name] = _UNREADABLE
    best = max(merits, key=merits.__getitem__)
    note = f"The sheet {quoted(best)} was read."
    if others := [quoted(name) for name in sheets if name != best and merits[name] >= 1]:
        note += f" {listed(others)} would also fit, and can be chosen instead ({flag})."
    if faulty := [quoted(name) for name in sheets if merits[name] == _UNREADABLE]:
        note += f" {listed(faulty)} could not be read."
    return best, [note]
