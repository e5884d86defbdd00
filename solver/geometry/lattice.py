"""Patterns that repeat, for points that stand on a lattice.

There so many distances tie that a search cannot mend a wrong pattern, while the best one usually
gives each company a shifted copy of one sublattice.
"""

import itertools

import numpy as np

from solver.common.arrays import Floats, Ints

_OFF_LATTICE = 0.02
"""In steps. Positions in a file are rounded."""
_NEARBY, _WIDEST = 64, 1e6


def repeating_pattern(coords: Floats, space: Floats, most: int) -> Ints | None:
    """A number below `most` for each point, such that equal numbers lie as far apart as in any
    sublattice. None unless `coords` lie on a lattice. Distances are measured in `space`."""
    centre = int(np.linalg.norm(space - space.mean(axis=0), axis=1).argmin())
    nearest = np.argsort(np.linalg.norm(space - space[centre], axis=1))[1:_NEARBY]
    for across in nearest[1:]:
        ends = [nearest[0], across]
        steps = coords[ends] - coords[centre]
        if abs(np.linalg.det(steps)) > _OFF_LATTICE * np.linalg.norm(steps, axis=1).prod():
            cells = _cells((coords - coords[centre]) @ np.linalg.inv(steps))
            if cells is None:
                break
            return _numbered(cells, *_widest_sublattice(space[ends] - space[centre], most))
    return None


def _cells(positions: Floats) -> Ints | None:
    """A rounded step drifts over a long row, so the lattice is fitted to ever more of them."""
    known = np.c_[positions, np.ones(len(positions))]
    reach, fitted = np.abs(positions).max(axis=1), positions
    if not reach.max() < _WIDEST:
        return None
    for doublings in range(1, int(np.log2(reach.max() + 1)) + 2):
        near = reach <= 2**doublings
        fitted = known @ np.linalg.lstsq(known[near], np.rint(fitted[near]))[0]
        if np.abs(fitted - np.rint(fitted))[near].max() > _OFF_LATTICE:
            return None
    return np.rint(fitted).astype(np.int64)


def _widest_sublattice(steps: Floats, most: int) -> tuple[int, int, int]:
    """Every sublattice repeats a block of some width and height, shifted from row to row."""
    span = range(-most, most + 1)
    offsets = np.array([pair for pair in itertools.product(span, span) if pair > (0, 0)])
    lengths = np.linalg.norm(offsets @ steps, axis=1)
    shortest = np.argsort(lengths)[: 4 * most]

    def merit(block: tuple[int, int, int]) -> tuple[float, int]:
        repeats = _numbered(offsets[shortest], *block) == 0
        return round(lengths[shortest][repeats.argmax()] / lengths.min(), 6), block[0] * block[1]

    blocks = (
        (width, height, shift)
        for width in range(1, most + 1)
        for height in range(1, most // width + 1)
        for shift in range(width)
    )
    return max(blocks, key=merit)


def _numbered(cells: Ints, width: int, height: int, shift: int) -> Ints:
    block_row, row = np.divmod(cells[:, 1], height)
    return row * width + (cells[:, 0] - shift * block_row) % width
