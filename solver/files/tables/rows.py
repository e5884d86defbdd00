"""A grid's filled rows, with all cells in one list: a list for each row would double the time."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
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
    cells: list[str]
    """Ends with an empty one, which stands in for all that short rows lack."""

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, at: Any) -> Any:
        """A row by its index; rows by a slice or an array."""
        line, start, width = self.lines[at], self.starts[at], self.widths[at]
        if isinstance(at, int):
            return Row(int(line), self.cells[start : start + width])
        return replace(self, lines=line, starts=start, widths=width)

    def column(self, index: int) -> list[str]:
        at = np.where(index < self.widths, self.starts + index, -1)
        steps = np.diff(at)
        if len(steps) and at[0] >= 0 and 0 < steps.min() == steps.max():  # as in most tables
            return self.cells[at[0] : at[-1] + 1 : steps[0]]
        return [self.cells[position] for position in at.tolist()]

    def wider_than(self, width: int) -> dict[int, Row]:
        return {index: self[index] for index in np.flatnonzero(self.widths > width).tolist()}


def filled_rows(blocks: Iterable[Block], most: int | None = None) -> Rows:
    """Without empty rows and ruled lines. The limits are checked on the way."""
    lines: list[int] = []
    widths: list[int] = []
    cells: list[str] = []
    ruled = 0
    for block in (block for block in blocks if any(block.cells)):
        if any(block.cells[MAX_COLUMNS : block.width]):
            require_columns(block.width)
        for part, is_rule in _parts(block):
            if is_rule:
                ruled += 1
            else:
                lines += part.lines
                widths += [part.width] * len(part.lines)
                cells += part.cells
        require_rows(max(len(lines), ruled))
        require_cells(len(cells))
        if most and len(lines) >= most:
            break
    cells.append("")
    sizes = np.array(widths, dtype=np.int64)
    return Rows(np.array(lines, dtype=np.int64), sizes.cumsum() - sizes, sizes, cells)[:most]


def _parts(block: Block) -> Iterator[tuple[Block, bool]]:
    """Each with whether it is a ruled line. Most blocks stay whole, as their first column shows."""
    firsts = block.cells[:: block.width]
    if all(firsts) and not _RULE.search("\n".join(firsts)):
        yield block, False
        return
    for row in block:
        if filled := list(filter(None, row.cells)):
            yield Block([row.line], row.cells), all(map(_RULE.fullmatch, filled))
