"""CSV, TSV and text columns."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache, partial
from itertools import chain, islice, repeat
from typing import Any

from solver.common.errors import InputError
from solver.common.limits import MAX_FILE_BYTES
from solver.files.cells.geometry import is_geometry
from solver.files.formats.grid import Block, Grid
from solver.files.formats.spaced import aligned_rows, gapped_rows
from solver.files.formats.wrapped import unwrapped, without_padding
from solver.files.formulas import restore
from solver.files.limits import MAX_CELL_CHARACTERS, require_lines
from solver.files.vocabulary import is_header

_SEPARATORS = "\t;|,"
"""Ties go to the earlier one, since commas also occur inside numbers and names."""
_DECLARED = re.compile(r'"?sep=([^"\r\n])"?[^\w\r\n]*(?=[\r\n])', re.IGNORECASE)
_SAMPLE_ROWS = 60
_BLOCK_LINES = 250
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 5000, 500_000


def text_grid(text: str, notes: tuple[str, ...]) -> Grid:
    csv.field_size_limit(MAX_FILE_BYTES)  # an outline in WKT can be very long
    text = without_padding(text.rstrip("\r\n"))
    require_lines(max(text.count("\n"), text.count("\r")))
    return Grid(_rows(text), "line", notes=notes)


def _rows(text: str) -> Iterator[Block]:
    if declared := _DECLARED.match(text):
        return _split(text[declared.end() :], declared[1], checked=True)
    sample = "".join(islice(_lines(text[:_SAMPLE_CHARACTERS].lstrip("\r\n")), _SAMPLE_LINES))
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
    return _split(text, separator, checked=True)


def _score(blocks: Iterable[Block]) -> tuple[int, float]:
    """The usual headers that a way of splitting uncovers, then whether it splits evenly."""
    rows = (row.cells for block in blocks if any(block.cells) for row in block)
    filled = list(islice(filter(any, rows), _SAMPLE_ROWS))
    widths = Counter(len(cells) for cells in filled if len(cells) > 1)
    if widths.total() <= len(filled) / 3:
        return 0, 0
    width, count = widths.most_common(1)[0]
    near = [cells[:100] for cells in filled[:15] if max(2, width / 2) <= len(cells) <= 2 * width]
    headers = max((len(set(filter(is_header, cells))) for cells in near), default=0)
    return headers, min(count / len(filled), 0.6)


def _space_separated_rows(text: str) -> Iterator[Block]:
    return _split(text, " ")


def _split(text: str, separator: str, checked: bool = False) -> Iterator[Block]:
    source, first = _lines(text), 1
    is_well_quoted = cache(partial(_is_well_quoted, text, separator))
    while lines := list(islice(source, _BLOCK_LINES)):
        if _are_plain(lines, joined := separator.join(lines), separator):
            yield Block(range(first, first + len(lines)), _cleaned(joined.split(separator), joined))
            first += len(lines)
            continue
        reader = _reader(chain(lines, source), separator)
        while (read := reader.line_num) < len(lines):
            cells, line = next(reader), first + read
            if not (joined := "".join(cells)):
                continue
            _require_short(cells, joined, line)
            spans_lines = checked and reader.line_num > read + 1
            if spans_lines and _holds_rows(cells, separator) and not is_well_quoted():
                raise InputError(
                    f'A quotation mark (") on line {line} is not closed, so the next lines would '
                    "become part of that cell. Close or remove it."
                )
            if len(cells) == 1 and separator in joined and separator != " ":
                cells = unwrapped(joined, separator)
            yield Block([line], _cleaned(cells, joined))
        first += read


def _are_plain(lines: list[str], joined: str, separator: str) -> bool:
    """Whether they can do without the csv module, which takes three times as long."""
    if separator == " " or '"' in joined or len(joined) > MAX_CELL_CHARACTERS:
        return False
    return len(set(map(str.count, lines, repeat(separator)))) == 1


def _cleaned(cells: list[str], joined: str) -> list[str]:
    stripped = map(str.strip, cells)
    return list(map(restore, stripped) if "'" in joined or '="' in joined else stripped)


def _lines(text: str) -> Iterator[str]:
    """As they are needed: a StringIO would first copy the text at four bytes a letter."""
    return io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")


def _reader(lines: Iterable[str], separator: str, strict: bool = False) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _require_short(cells: list[str], joined: str, line: int) -> None:
    longest = max(cells, key=len) if len(joined) > MAX_CELL_CHARACTERS else ""
    if len(longest) > MAX_CELL_CHARACTERS and not is_geometry(longest[:MAX_CELL_CHARACTERS]):
        raise InputError(
            f"Line {line} has a cell of {len(longest):,} characters; the limit is "
            f"{MAX_CELL_CHARACTERS:,}, except for a geometry."
        )


def _holds_rows(cells: list[str], separator: str) -> bool:
    """A quote that is never closed swallows the lines after it, and their points."""
    further = (line for cell in cells for line in re.split(r"[\r\n]+", cell.strip())[1:])
    return any(line.count(separator) >= max(1, len(cells) - 1) for line in further)


def _is_well_quoted(text: str, separator: str) -> bool:
    try:
        for _ in _reader(_lines(text), separator, strict=True):
            pass
    except csv.Error:
        return False
    return True
