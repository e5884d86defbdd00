"""Excel workbooks."""

import io
import re
import warnings
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

from solver.files.formats.grid import Grid, Row, Sheets, cell_text, opening
from solver.files.formats.wrapped import unwrapped

_LAST_ROW = 2**20
_LEADING_ZEROS = re.compile(r"0{2,}")
_ESCAPED = re.compile(r"_x(00[01][0-9A-F])_")


def workbook_sheets(data: bytes) -> Sheets:
    """Hidden sheets come last."""
    import openpyxl  # slow to import

    with opening("workbook"), warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
    return {sheet.title: partial(_grid, sheet) for sheet in sheets}


def _grid(sheet: Any) -> Grid:
    return Grid(_rows(sheet), "row", least_rows=_count_filled_rows(sheet))


def _count_filled_rows(sheet: Any) -> int:
    """Those that end in a value. Counting them takes far less time than reading them."""
    with opening("workbook"), sheet._get_source() as source:
        xml = source.read()
    values, empty_values = xml.count(b"</v></c></row>"), xml.count(b"<v></v></c></row>")
    return values - empty_values + xml.count(b"</t></is></c></row>")


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # many programs declare a wrong size
    with opening("workbook"):
        for number, cells in enumerate(islice(sheet.iter_rows(), _LAST_ROW), start=1):
            texts = [_text(cell) for cell in cells]
            yield Row(number, texts if any(texts[1:]) else unwrapped("".join(texts), ";,"))


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, str):
        return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), value).strip()
    if type(value) is int and _LEADING_ZEROS.fullmatch(cell.number_format):
        return str(value).zfill(len(cell.number_format))  # the postcode 1067, shown as 01067
    return cell_text(value)
