"""A grid's filled rows, with all cells in one array: a list for each row would double the time."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver.common.arrays import Ints
from solver.files.formats.grid import Block, Row
from solver.files.limits import MAX_COLUMNS, require_cells, require_columns, require_rows

_RULE = re.compile(r"[-=_+: ]{3,}|```\w*")


@dataclass(frozen=True, eq=False)
class Rows(Sequence[Row]):
    lines: Ints
    starts: Ints
    widths: Ints
    cells: np.ndarray
    """Ends with an empty one, which stands in for all that short rows lack."""

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, at: Any) -> Any:
        """A row by its index; rows by a slice or an array."""
        line, start, width = self.lines[at], self.starts[at], self.widths[at]
        if isinstance(at, int):
            return Row(int(line), self.cells[start : start + width].tolist())
        return replace(self, lines=line, starts=start, widths=width)

    def column(self, index: int) -> list[str]:
        return self.cells[np.where(index < self.widths, self.starts + index, -1)].tolist()

    def wider_than(self, width: int) -> dict[int, Row]:
        return {index: self[index] for index in np.flatnonzero(self.widths > width).tolist()}


def filled_rows(blocks: Iterable[Block], most: int | None = None) -> Rows:
    """Without empty rows and ruled lines. The limits are checked on the way."""
    lines: list[int] = []
    widths: list[int] = []
    cells: list[str] = []
    seen = 0
    for block in blocks:
        if not any(block.cells):
            continue
        width, seen = block.width, seen + len(block.lines)
        if any(block.cells[MAX_COLUMNS:width]):
            require_columns(width)
        for filled in _filled(block, firsts=block.cells[::width]):
            lines += filled.lines
            widths += [width] * len(filled.lines)
            cells += filled.cells
        require_rows(max(len(lines), seen // 2))  # every other line may be a ruled one
        require_cells(len(cells))
        if most and len(lines) >= most:
            break
    cells.append("")
    sizes = np.array(widths, dtype=np.int64)
    flat = np.fromiter(cells, object, len(cells))
    return Rows(np.array(lines, dtype=np.int64), sizes.cumsum() - sizes, sizes, flat)[:most]


def _filled(block: Block, firsts: list[str]) -> list[Block]:
    if all(firsts) and not _RULE.search("\n".join(firsts)):
        return [block]
    rows = (row for row in block if not all(map(_RULE.fullmatch, filter(None, row.cells))))
    return [Block([row.line], row.cells) for row in rows]
