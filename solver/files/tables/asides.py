"""Rows among and below the data that are not data: totals, footnotes and repeated headers."""

import math
import re
from collections.abc import Sequence

import numpy as np

from solver.files.cells.numbers import numbers
from solver.files.formats.grid import Row
from solver.files.tables.header import Shape, filled, is_value
from solver.files.vocabulary import TOTALS, words

_FOOTNOTE = re.compile(
    r"[#*©]|\(?\d\)|(sources?|quellen?|fuentes?|fonte|notes?|notas?|stand|hinweis|anmerkung)\b",
    re.IGNORECASE,
)
_TOTAL_HINT = re.compile(r"tot|sum|som|gesamt|zusammen", re.IGNORECASE)
_FOOT_ROWS = 50


def find_asides(rows: Sequence[Row], header: Sequence[Row]) -> dict[int, str]:
    """The index of each such row, and what it is."""
    shape = Shape(rows)
    end = _end_of_data(rows, shape)
    asides = dict.fromkeys(range(end, len(rows)), "footnote")
    repeats = [row.cells for row in header]
    for index, row in enumerate(rows[:end]):
        label = row.cells[0] or next(filter(None, row.cells))
        if row.cells in repeats:
            asides[index] = "repeated header"
        elif label[0] == "#" and not shape.is_data(row) and _is_sparse(row, shape):
            asides[index] = "comment"
        elif _TOTAL_HINT.search(label) and _is_subtotal(row, label, shape):
            asides[index] = "total"
    if end > 1 and _is_grand_total(
        [row for i, row in enumerate(rows[: end - 1]) if i not in asides], rows[end - 1], shape
    ):
        asides[end - 1] = "total"
    return asides


def _end_of_data(rows: Sequence[Row], shape: Shape) -> int:
    """A last row that is merely incomplete stays, to be reported as bad."""
    end = len(rows)
    for index in range(len(rows) - 1, max(0, len(rows) - _FOOT_ROWS), -1):
        row = rows[index]
        text = next(filter(None, row.cells))
        if shape.is_data(row) or not _is_sparse(row, shape):
            break
        set_apart = row.line > rows[index - 1].line + 1
        prose = filled(row) == 1 and (set_apart or ":" in text or len(text.split()) > 3)
        if _FOOTNOTE.match(text) or prose or (set_apart and text.endswith(":")):
            end = index
    return end


def _is_sparse(row: Row, shape: Shape) -> bool:
    """Whether the row lacks values that the data has."""
    if not shape.value_columns:
        return filled(row) < min(2, shape.typical_fill)
    return filled(row) < shape.typical_fill or not any(shape.values_in(row))


def _is_subtotal(row: Row, label: str, shape: Shape) -> bool:
    """Total is also a company, and a chain of filling stations: the word alone is not enough."""
    has_position = sum(is_value(cell) and not cell.isdigit() for cell in row.cells) > 1
    named = set(words(label)) - {"grand", "sub", "sous", "general"}
    return bool(named) and named <= TOTALS and _is_sparse(row, shape) and not has_position


def _is_grand_total(above: Sequence[Row], row: Row, shape: Shape) -> bool:
    texts = [cell for cell in row.cells if cell and not is_value(cell)]
    labelled = bool(texts) and not TOTALS.isdisjoint(words(texts[0]))
    if not labelled and (texts or row.cells[0] or not _is_sparse(row, shape)):
        return False
    if labelled and not shape.value_columns:
        return len(texts) == 1 and set(words(texts[0])) <= TOTALS
    sums = [
        _is_sum(above, row, column, labelled)
        for column in shape.value_columns
        if any(row.cells[column : column + 1])
    ]
    return any(sums) if labelled and _is_sparse(row, shape) else 2 * sum(sums) >= len(sums) > 0


def _is_sum(above: Sequence[Row], row: Row, column: int, labelled: bool) -> bool:
    cells = ["".join(other.cells[column : column + 1]).strip("% ") for other in (*above, row)]
    readings = numbers(cells, "."), numbers(cells, ",")
    whole_market = labelled and readings[0][-1] in (1, 100) and len(above) > 1
    return any(
        math.isclose(np.nansum(values[:-1]), values[-1], rel_tol=0.5 if whole_market else 1e-3)
        for values in readings
    )
