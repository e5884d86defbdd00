"""Workbooks of every kind: xlsx, xlsb, xls and ods."""

import io
import pickle
import subprocess
import sys
from functools import partial
from typing import Any

from solver.common.errors import InputError
from solver.files import limits
from solver.files.formats import sheet_reader
from solver.files.formats.archive import PASSWORD, Archive
from solver.files.formats.grid import Grid, Sheets, cell_text, in_blocks, opening
from solver.files.formats.shown_values import with_shown_values
from solver.files.formats.wrapped import unwrapped

_LONGEST_SECONDS = 120
_BARE_VALUES = (
    "An xls or xlsb workbook gives only its values: an error such as #N/A is an empty cell, and a "
    "zero that only the cell's format shows, as in 01067, is lost. Saved as xlsx, it keeps both."
)


def workbook_sheets(workbook: bytes | Archive) -> Sheets:
    """Only an xls workbook is no archive."""
    is_binary = isinstance(workbook, bytes) or "xl/workbook.bin" in workbook.names
    data = workbook if isinstance(workbook, bytes) else with_shown_values(workbook)
    with opening("workbook"):
        names, *sheets = _read(data, 0)
        while len(sheets) < len(names):  # the reader has ended on the next sheet
            sheets += [None, *_read(data, len(sheets) + 1)[1:]]
    notes = (_BARE_VALUES,) if is_binary else ()
    return {name: partial(_grid, sheet, notes) for name, sheet in zip(names, sheets, strict=True)}


def _read(data: bytes, skipped: int) -> list[Any]:
    numbers = skipped, limits.MAX_ROWS, limits.MAX_COLUMNS, limits.MAX_CELLS
    command = [sys.executable, "-P", sheet_reader.__file__, *map(str, numbers)]
    run = subprocess.run(command, input=data, capture_output=True, timeout=_LONGEST_SECONDS)
    if run.returncode == sheet_reader.LOCKED:
        raise InputError(PASSWORD)
    stream, messages = io.BytesIO(run.stdout), []
    while stream.tell() < len(run.stdout):
        messages.append(pickle.load(stream))
    if not messages:
        raise ChildProcessError(run.stderr.decode(errors="replace"))
    return messages


def _grid(sheet: sheet_reader.Sheet | None, notes: tuple[str, ...]) -> Grid:
    if sheet is None:
        raise InputError(
            "The sheet is damaged, or has a stray cell far below and to the right of its table. "
            "Copy the table into a new workbook."
        )
    height, width, rows = sheet
    limits.require_columns(width)
    limits.require_cells(height * width)
    blocks = in_blocks((line, _texts(values)) for line, values in rows)
    return Grid(blocks, "row", notes=notes, least_rows=height)


def _texts(values: list[Any]) -> list[str]:
    texts = list(map(cell_text, values))
    return texts if any(texts[1:]) else unwrapped(texts[0], ";,")
