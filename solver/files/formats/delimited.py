"""CSV, TSV and text columns."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from solver.common.errors import InputError
from solver.common.limits import MAX_FILE_BYTES
from solver.files.cells.geometry import is_geometry
from solver.files.formats.grid import Grid, Row
from solver.files.formats.spaced import aligned_rows, gapped_rows
from solver.files.formats.wrapped import unwrapped, without_padding
from solver.files.formulas import restore
from solver.files.vocabulary import is_header

_SEPARATORS = "\t;|,"
"""Ties go to the earlier one, since commas also occur inside numbers and names."""
_DECLARED = re.compile(r'"?sep=([^"\r\n])"?[^\w\r\n]*(?=[\r\n])', re.IGNORECASE)
_SAMPLE_ROWS = 60
_SAMPLE_CHARACTERS = 500_000


def text_grid(text: str, notes: tuple[str, ...]) -> Grid:
    csv.field_size_limit(MAX_FILE_BYTES)  # an outline in WKT can be very long
    return Grid(_rows(without_padding(text)), "line", notes=notes)


def _rows(text: str) -> Iterator[Row]:
    if declared := _DECLARED.match(text):
        return _checked_rows(text[declared.end() :], declared[1])
    sample = text[:_SAMPLE_CHARACTERS]
    scores = {mark: _score(_split(sample, mark)) for mark in _SEPARATORS}
    separator = max(scores, key=scores.__getitem__)
    headers, evenness = scores[separator]
    if headers < 2 and not any(map(is_geometry, sample.splitlines()[:2])):
        spaced = max(
            (gapped_rows, aligned_rows, _space_separated_rows),
            key=lambda rows: _score(rows(sample)),
        )
        score = _score(spaced(sample))
        if score > (headers, evenness) and score[1] >= evenness:
            return spaced(text)
    return _checked_rows(text, separator)


def _score(rows: Iterable[Row]) -> tuple[int, float]:
    """The usual headers that a way of splitting uncovers, then whether it splits evenly."""
    filled = [row.cells for row in islice(rows, _SAMPLE_ROWS) if any(row.cells)]
    widths = Counter(len(cells) for cells in filled if len(cells) > 1)
    if widths.total() <= len(filled) / 3:
        return 0, 0
    width, count = widths.most_common(1)[0]
    near = [cells[:100] for cells in filled[:15] if max(2, width / 2) <= len(cells) <= 2 * width]
    headers = max((len(set(filter(is_header, cells))) for cells in near), default=0)
    return headers, min(count / len(filled), 0.6)


def _reader(text: str, separator: str, strict: bool = False) -> Any:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _split(text: str, separator: str) -> Iterator[Row]:
    reader, line = _reader(text, separator), 1
    defused = "'" in text or '="' in text
    for record in reader:
        if len(record) == 1 and separator in record[0] and separator != " ":
            record = unwrapped(record[0], separator)
        if record:
            cells = list(map(str.strip, record))
            yield Row(line, [restore(cell) for cell in cells] if defused else cells)
        line = reader.line_num + 1


def _space_separated_rows(text: str) -> Iterator[Row]:
    return _split(text, " ")


def _checked_rows(text: str, separator: str) -> Iterator[Row]:
    """A quote that is never closed would swallow the lines after it, and their points."""
    if '"' in text and not _is_well_quoted(text, separator):
        for row in _split(text, separator):
            for cell in row.cells:
                _, *further = re.split(r"[\r\n]+", cell)
                if any(line.count(separator) >= max(1, len(row.cells) - 1) for line in further):
                    raise InputError(
                        f'A quotation mark (") on line {row.line} is not closed, so the next lines '
                        "would become part of that cell. Close or remove it."
                    )
            yield row
    else:
        yield from _split(text, separator)


def _is_well_quoted(text: str, separator: str) -> bool:
    try:
        for _ in _reader(text, separator, strict=True):
            pass
    except csv.Error:
        return False
    return True
