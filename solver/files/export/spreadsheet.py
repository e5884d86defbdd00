"""Tables as a workbook, in which users' text stays text."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from solver.files.vocabulary import SUMMARY_SHEET

if TYPE_CHECKING:
    from xlsxwriter import Workbook
    from xlsxwriter.worksheet import Worksheet

_LONGEST_SHEET_NAME = 31


@dataclass(frozen=True)
class Sheet:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    number_formats: Mapping[str, str] = field(default_factory=dict)
    """By header."""


def workbook(summary: Iterable[tuple[str, object]], sheets: Iterable[Sheet]) -> bytes:
    from xlsxwriter import Workbook  # kept out of `import solver`

    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as book:
        _add_summary(book, summary)
        for sheet in sheets:
            _add_table(book, sheet)
    return data.getvalue()


def _add_summary(book: Workbook, rows: Iterable[tuple[str, object]]) -> None:
    sheet = book.add_worksheet(SUMMARY_SHEET)
    sheet.set_column(0, 0, 28, book.add_format({"bold": True, "valign": "top"}))
    sheet.set_column(1, 1, 90, book.add_format({"align": "left", "text_wrap": True}))
    _write_rows(sheet, rows)


def _add_table(book: Workbook, table: Sheet) -> None:
    header, rows = table.header, table.rows
    sheet = book.add_worksheet(_free_name(table.title, [other.name for other in book.worksheets()]))
    for column, cells in enumerate(zip(header, *rows[:100], strict=True)):
        number_format = table.number_formats.get(header[column])
        widest = 10 if number_format else max(len(str(cell)) for cell in cells)
        style = book.add_format({"num_format": number_format}) if number_format else None
        sheet.set_column(column, column, min(widest + 4, 45), style)
    sheet.set_row(0, None, book.add_format({"bold": True, "bottom": 1}))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(header) - 1)
    _write_rows(sheet, [header, *rows])


def _write_rows(sheet: Worksheet, rows: Iterable[Sequence[object]]) -> None:
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if not isinstance(cell, str):
                sheet.write(row, column, cell)
            elif cell.startswith("<r>") and cell.endswith("</r>"):
                # XlsxWriter would copy such a string into the file as markup.
                sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:])
            elif cell:
                sheet.write_string(row, column, cell)


def _free_name(title: str, taken: Sequence[str]) -> str:
    """The nearest sheet name that Excel allows. It keeps "History" for itself."""
    allowed = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", title)
    name = allowed[:_LONGEST_SHEET_NAME].strip("' ") or "Company"
    used, stem, number = {"history", *map(str.lower, taken)}, name[: _LONGEST_SHEET_NAME - 6], 1
    while name.lower() in used:
        number += 1
        name = f"{stem} ({number})"
    return name
