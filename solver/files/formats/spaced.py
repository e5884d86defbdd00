"""Text whose columns are set apart by spaces."""

import io
import re
from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np

from solver.files.formats.grid import Block

_GAP = re.compile(r"\s{2,}")
_WIDEST_LINE = 2000


def gapped_rows(text: str) -> Iterator[Block]:
    """Columns at least two spaces apart, where no cell is empty."""
    return (Block([number], _GAP.split(line.strip())) for number, line in _lines(text))


def aligned_rows(text: str) -> Iterator[Block]:
    """Columns of fixed width, which part where every line has a space."""
    starts = _column_starts([line for _, line in islice(_lines(text), 1000)])
    spans = list(pairwise([*starts, None]))
    for number, line in _lines(text):
        if any(line[start - 1 : start].strip() and line[start:] for start in starts[1:]):
            yield Block([number], _GAP.split(line.strip()))  # never cut through a value
        else:
            yield Block([number], [line[start:end].strip() for start, end in spans])


def _lines(text: str) -> Iterator[tuple[int, str]]:
    numbered = enumerate(io.StringIO(text, newline=None), start=1)
    return ((number, line.rstrip()) for number, line in numbered if line.strip())


def _column_starts(lines: list[str]) -> list[int]:
    """Titles and footnotes have no wide gaps, and no say."""
    body = [line[:_WIDEST_LINE] for line in lines if _GAP.search(line.strip())]
    if len(body) < 2:
        return [0]
    width = max(map(len, body))
    inked = np.array([line.ljust(width) for line in body]).view("U1").reshape(-1, width) != " "
    used = inked.any(axis=0)
    starts = np.flatnonzero(used & ~np.r_[False, used[:-1]]).tolist()
    # The second words of names may line up too, but have no header above them.
    headed = [start for start, end in pairwise([*starts, width]) if inked[0, start:end].any()]
    return [0, *headed[1:]]
