"""CSV, TSV and text columns."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import accumulate, chain, compress, islice
from typing import Any

from solver.common.errors import InputError
from solver.common.limits import MAX_FILE_BYTES
from solver.files.cells.geometry import is_geometry
from solver.files.formats.grid import Grid, Row
from solver.files.formats.spaced import aligned_rows, gapped_rows
from solver.files.formats.wrapped import unwrapped, without_padding
from solver.files.formulas import restore
from solver.files.limits import MAX_CELL_CHARACTERS, require_lines
from solver.files.vocabulary import is_header

_SEPARATORS = "\t;|,"
"""Ties go to the earlier one, since commas also occur inside numbers and names."""
_DECLARED = re.compile(r'"?sep=([^"\r\n])"?[^\w\r\n]*(?=[\r\n])', re.IGNORECASE)
_BREAK = re.compile(r"\r\n?|\n")
_SAMPLE_ROWS = 60
_BATCH_ROWS = 250
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 5000, 500_000


def text_grid(text: str, notes: tuple[str, ...]) -> Grid:
    csv.field_size_limit(MAX_FILE_BYTES)  # an outline in WKT can be very long
    text = without_padding(text.rstrip("\r\n"))
    require_lines(max(text.count("\n"), text.count("\r")))
    return Grid(_rows(text), "line", notes=notes)


def _rows(text: str) -> Iterator[Row]:
    if declared := _DECLARED.match(text):
        return _split(text[declared.end() :], declared[1], checked=True)
    start = io.StringIO(text[:_SAMPLE_CHARACTERS].lstrip("\r\n"), newline="")
    sample = "".join(islice(start, _SAMPLE_LINES))
    scores = {mark: _score(_split(sample, mark)) for mark in _SEPARATORS}
    separator = max(scores, key=scores.__getitem__)
    headers, evenness = scores[separator]
    if headers < 2 and not any(map(is_geometry, sample.splitlines()[:2])):
        spaced = max(
            (gapped_rows, aligned_rows, partial(_split, separator=" ")),
            key=lambda rows: _score(rows(sample)),
        )
        score = _score(spaced(sample))
        if score > (headers, evenness) and score[1] >= evenness:
            return spaced(text)
    return _split(text, separator, checked=True)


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
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _split(text: str, separator: str, checked: bool = False) -> Iterator[Row]:
    return chain.from_iterable(_batches(text, separator, checked))


def _batches(text: str, separator: str, checked: bool) -> Iterator[Iterable[Row]]:
    """Rows come a batch at a time, so that each repair costs little where none needs it."""
    reader, first = _reader(text, separator), 1
    is_well_quoted = cache(partial(_is_well_quoted, text, separator))
    while batch := list(islice(reader, _BATCH_ROWS)):
        lines: Sequence[int] = range(first, reader.line_num + 1)
        if len(lines) > len(batch):
            breaks = (len(_BREAK.findall(",".join(cells))) + 1 for cells in batch[:-1])
            lines = list(accumulate(breaks, initial=first))
            for line, cells in zip(lines, batch, strict=True) if checked else ():
                if _holds_rows(cells, separator) and not is_well_quoted():
                    raise InputError(
                        f'A quotation mark (") on line {line} is not closed, so the next lines '
                        "would become part of that cell. Close or remove it."
                    )
        flat = list(chain.from_iterable(batch))
        joined = "".join(flat)
        if len(joined) > MAX_CELL_CHARACTERS:
            _require_short_cells(zip(lines, batch, strict=True))
        is_wrapped = separator != " " and separator in joined and 1 in map(len, batch)
        if is_wrapped:
            batch = [_unwrapped(cells, separator) for cells in batch]
        if is_wrapped or "'" in joined or '="' in joined or flat != list(map(str.strip, flat)):
            batch = [[restore(cell.strip()) for cell in cells] for cells in batch]
        yield compress(map(Row, lines, batch), map(any, batch))
        first = reader.line_num + 1


def _require_short_cells(rows: Iterable[tuple[int, list[str]]]) -> None:
    for line, cells in rows:
        longest = max(cells, key=len, default="")
        if len(longest) > MAX_CELL_CHARACTERS and not is_geometry(longest[:MAX_CELL_CHARACTERS]):
            raise InputError(
                f"Line {line} has a cell of {len(longest):,} characters; the limit is "
                f"{MAX_CELL_CHARACTERS:,}, except for a geometry."
            )


def _unwrapped(cells: list[str], separator: str) -> list[str]:
    return unwrapped(cells[0], separator) if len(cells) == 1 and separator in cells[0] else cells


def _holds_rows(cells: list[str], separator: str) -> bool:
    """A quote that is never closed swallows the lines after it, and their points."""
    further = (line for cell in cells for line in _BREAK.split(cell.strip())[1:])
    return any(line.count(separator) >= max(1, len(cells) - 1) for line in further)


def _is_well_quoted(text: str, separator: str) -> bool:
    try:
        for _ in _reader(text, separator, strict=True):
            pass
    except csv.Error:
        return False
    return True
