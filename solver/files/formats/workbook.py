"""Workbooks of every kind: xlsx, xlsb, xls and ods."""

import io
import pickle
import re
import subprocess
import sys
import zipfile
from functools import partial
from typing import Any

from solver.common.errors import InputError
from solver.files import limits
from solver.files.formats import sheet_reader
from solver.files.formats.archive import PASSWORD, Archive
from solver.files.formats.grid import Grid, Row, Sheets, cell_text, opening
from solver.files.formats.wrapped import unwrapped

_LONGEST_SECONDS = 120
_BARE_VALUES = (
    "An xls or xlsb workbook gives only its values: an error such as #N/A is an empty cell, and a "
    "zero that only the cell's format shows, as in 01067, is lost. Saved as xlsx, it keeps both."
)
_ODS_PADDED = re.compile(rb'"float" office:value="\d+"(?=[^<>]*>\s*<text:p>0\d+<)')
_XLSX_FORMAT = re.compile(rb'<(?:\w+:)?numFmt (?=[^<>]*Id="(\d+)")[^<>]*Code="(0{2,30})"')
_XLSX_STYLE = re.compile(rb'<(?:\w+:)?xf\b(?:[^<>]*numFmtId="(\d+)")?')
_XLSX_NUMBER = (
    rb'( s="(%b)"[^<>]*>\s*(?:<(?:\w+:)?f\b[^<]*(?:</[\w:]+>\s*)?)?<(?:\w+:)?v>)(\d+)(?=<)'
)


def workbook_sheets(workbook: bytes | Archive) -> Sheets:
    """Only an xls workbook is no archive."""
    is_binary = isinstance(workbook, bytes) or "xl/workbook.bin" in workbook.names
    data = workbook if isinstance(workbook, bytes) else _as_shown(workbook)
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


def _grid(sheet: tuple[int, int, list[Any]] | None, notes: tuple[str, ...]) -> Grid:
    if sheet is None:
        raise InputError(
            "The sheet is damaged, or has a stray cell far below and to the right of its table. "
            "Copy the table into a new workbook."
        )
    height, width, rows = sheet
    limits.require_columns(width)
    limits.require_cells(height * width)
    return Grid((_row(*row) for row in rows), "row", notes=notes, least_rows=height)


def _row(number: int, values: list[Any]) -> Row:
    texts = list(map(cell_text, values))
    return Row(number, texts if any(texts[1:]) else unwrapped(texts[0], ";,"))


def _as_shown(archive: Archive) -> bytes:
    """The workbook with errors and zero-padded numbers as text, since calamine drops both."""
    styles = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.names else b""
    data, digits = io.BytesIO(), _padded_styles(styles)
    with zipfile.ZipFile(data, "w") as copy:
        for name in dict.fromkeys(archive.names):
            part = archive.read(name)
            if name == "content.xml":
                part = _ODS_PADDED.sub(b'"string"', part).replace(b' office:string-value=""', b"")
            elif name.startswith("xl/worksheets/") and name.endswith(".xml"):
                part = _padded(part, digits).replace(b' t="e"', b' t="str"')
            copy.writestr(name, part)
    return data.getvalue()


def _padded_styles(styles: bytes) -> dict[bytes, int]:
    """The styles that show the postcode 1067 as 01067, each with its number of digits."""
    zeros = dict(_XLSX_FORMAT.findall(styles.partition(b"cellXfs")[0]))
    formats = _XLSX_STYLE.findall(styles.partition(b"cellXfs")[2])
    return {b"%d" % style: len(zeros[own]) for style, own in enumerate(formats) if own in zeros}


def _padded(sheet: bytes, digits: dict[bytes, int]) -> bytes:
    def as_text(cell: re.Match[bytes]) -> bytes:
        start = sheet[sheet.rfind(b"<", 0, cell.start()) : cell.start()] + cell[1]
        if b" t=" in start:  # the number is the index of a text, or a truth value
            return cell[0]
        return b' t="str"' + cell[1] + cell[3].zfill(digits[cell[2]])

    if not digits:
        return sheet
    sheet = sheet.replace(b' t="n"', b"")
    return re.sub(_XLSX_NUMBER % b"|".join(digits), as_text, sheet)
