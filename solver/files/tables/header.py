"""Telling the header from the titles above it and the data below it."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median_high

from solver.files.cells.geometry import is_geometry
from solver.files.formats.grid import Row
from solver.files.vocabulary import is_header, words

_VALUE = re.compile(
    r"""[-+−(\[]?\s*([NSEW]\s*(?=\d+[°º.,]))?\.?\d[-+\d\s.,;:/'’°º′″"%NSEWOe)\]]*"""
)
_UNIT = re.compile(r"[(\[].*[)\]]|[°%#]|1\s*(-|–|\.\.+|to|bis)\s*3")
_UNIT_WORDS = frozenset(
    words(
        """
    deg degree degrees grad dezimalgrad grados degres gradi decimal wgs m km metres meter metros
    count number anzahl persons people personen personas personnes persone percent prozent text
    string int integer float double unit units einheit
    """
    )
)
_SEARCHED_ROWS = 50
_SAMPLE_ROWS = 200


def is_value(cell: str) -> bool:
    """A number, a date, an angle or a geometry: something that a header seldom is."""
    return bool(_VALUE.fullmatch(cell)) or is_geometry(cell)


def filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


@dataclass(frozen=True)
class Shape:
    """What the rows of data look like, judged by the first of them."""

    rows: Sequence[Row]

    @cached_property
    def typical_fill(self) -> int:
        return median_high(map(filled, self._body))

    @cached_property
    def value_columns(self) -> list[int]:
        values: Counter[int] = Counter()
        texts: Counter[int] = Counter()
        for row in self._body:
            for column, cell in enumerate(row.cells):
                if (cell and filled(row) > 1) or self.typical_fill == 1:
                    (values if is_value(cell) else texts)[column] += 1
        return [column for column in values if values[column] >= texts[column]]

    def values_in(self, row: Row) -> list[bool]:
        """For each filled cell in a column of values, whether it is one."""
        cells = (row.cells[column] for column in self.value_columns if column < len(row.cells))
        return [is_value(cell) for cell in cells if cell]

    def is_data(self, row: Row) -> bool:
        values = self.values_in(row)
        return 2 * sum(values) >= len(values) > 0 and filled(row) >= min(3, self.typical_fill)

    @cached_property
    def _body(self) -> Sequence[Row]:
        sample = self.rows[:_SAMPLE_ROWS]
        wide = [row for row in sample if filled(row) > 1]
        rows = wide if len(wide) > 1 else sample
        return rows[len(rows) // 3 or len(rows) > 1 :]


@dataclass(frozen=True)
class Header:
    rows: range
    """Empty if there is no header. The data starts at its end."""
    main: int | None


def find_header(shape: Shape) -> Header:
    rows = shape.rows[:_SEARCHED_ROWS]
    first_data = next((i for i, row in enumerate(rows) if shape.is_data(row)), len(rows))
    least = min(2, shape.typical_fill)
    candidates = [i for i in range(first_data) if filled(rows[i]) >= least]
    if first_data < len(rows) and _heads_numbers(rows[first_data]):
        candidates.append(first_data)

    def merit(index: int) -> tuple[int, int, int]:
        known = len(set(filter(is_header, rows[index].cells)))
        # Among equals, the one nearest to the data; but a table of text has its header on top.
        return known, filled(rows[index]), index if shape.value_columns and not known else -index

    main = max(candidates, key=merit, default=None)
    if main is None or (not merit(main)[0] and 2 * filled(rows[main]) < shape.typical_fill):
        return Header(range(first_data % len(rows), first_data % len(rows)), None)
    if not shape.value_columns and not merit(main)[0]:
        return Header(range(candidates[0], candidates[0]), None)
    start, end = main, main + 1
    while start and main - start < 2 and _extends_upward(rows[start - 1], rows[start]):
        start -= 1
    while end < len(rows) and end - main < 4 and _extends_downward(shape, rows[main], rows[end]):
        end += 1
    return Header(range(start, end), main)


def name_columns(rows: Sequence[Row], main: int, width: int) -> list[tuple[str, tuple[str, ...]]]:
    """Each column's name, and all that the header's rows say about it."""
    grid = [[*row.cells, *[""] * (width + 1 - len(row.cells))] for row in rows]
    own, below = grid[main], grid[main + 1] if main + 1 < len(grid) else [""] * (width + 1)
    named = []
    for column in range(width):
        parts = tuple(cells[column] for cells in grid if cells[column])
        neighbours = own[max(0, column - 1) : column] + own[column + 1 : column + 2]
        spans = (below[column + 1] and not own[column + 1]) or own[column] in neighbours
        name = below[column] if below[column] and (spans or not own[column]) else own[column]
        named.append((name or " ".join(parts[:1]), parts))
    return named


def _heads_numbers(row: Row) -> bool:
    """As in `company, 1, 2, 3`, where the products are numbered."""
    texts = [cell for cell in row.cells if cell and not cell.isdigit()]
    return bool(texts) and is_header(texts[0]) and not any(map(is_value, texts))


def _extends_upward(row: Row, below: Row) -> bool:
    """Headings over groups of columns, as opposed to a title or a 'Date:, 2024' line."""
    cells = [cell for cell in row.cells if cell]
    if row.line + 1 + "".join(row.cells).count("\n") < below.line or cells[0].startswith("#"):
        return False
    if any(is_value(cell) or cell.endswith(":") for cell in cells):
        return False
    return not row.cells[0] or (len(cells) > 1 and len(row.cells) >= len(below.cells))


def _extends_downward(shape: Shape, main: Row, row: Row) -> bool:
    """Units or subheadings, as opposed to a first row of data that happens to be bad."""
    if any(is_value(cell) and not _is_unit(cell) for cell in row.cells):
        return False
    if not shape.value_columns:
        return all(_is_unit(cell) for cell in row.cells if cell)
    cells = [row.cells[column] for column in shape.value_columns if column < len(row.cells)]
    if any(_is_unit(cell) or is_header(cell) for cell in cells if cell):
        return True
    first = next(column for column, cell in enumerate(main.cells) if cell)
    fills_gaps = any(
        below and not above for above, below in zip(main.cells, row.cells, strict=False)
    )
    return any(cells) and (fills_gaps or not any(row.cells[: first + 2]))


def _is_unit(cell: str) -> bool:
    bracketed = bool(_UNIT.fullmatch(cell)) and cell.count(".") < 2 and "," not in cell
    return (
        bracketed
        or (
            len(words(cell)) < 4
            and not _UNIT_WORDS.isdisjoint(words(cell))
            and not cell[-1].isdigit()
        )
        or words(cell) == ("wgs", "84")
    )
