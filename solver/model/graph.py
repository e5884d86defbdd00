"""The conflict graph of a target distance: the pairs of points that are closer than it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from solver.model.arrays import Floats, Ints

_CHUNK = 4096


class Interrupted(Exception):
    """A long computation was told to stop before it had anything to return."""


class Graph(NamedTuple):
    """Point i's edges are `start[i]` to `start[i + 1]`; each pair is listed from both ends."""

    start: Ints
    neighbour: Ints
    chord: Floats

    @property
    def degree(self) -> Ints:
        return np.diff(self.start)

    def below(self, chord: float) -> "Graph":
        """The graph of a smaller target."""
        kept = np.flatnonzero(self.chord < chord)
        if len(kept) == len(self.chord):
            return self
        return Graph(np.searchsorted(kept, self.start), self.neighbour[kept], self.chord[kept])

    def among(self, points: Ints) -> "Graph":
        """The graph of some points alone, numbered in the order given."""
        size = len(self.start) - 1
        edges = np.arange(1, len(self.chord) + 1)
        part = csr_array((edges, self.neighbour, self.start), (size, size))[points][:, points]
        return Graph(
            part.indptr.astype(np.int64), part.indices.astype(np.int32), self.chord[part.data - 1]
        )


def close_pairs(space: Floats, chord: float, stop: Callable[[], bool] = lambda: False) -> Graph:
    """Sparse as long as `chord` is near the crowding bound or below it: a disc of that diameter
    holds no more points than there are companies."""
    start = np.zeros(len(space) + 1, dtype=np.int64)
    neighbours, chords = [np.empty(0, dtype=np.int32)], [np.empty(0)]
    if chord > 0:
        tree = KDTree(space)
        for first in range(0, len(space), _CHUNK):
            if first and stop():
                raise Interrupted
            part = tree if len(space) <= _CHUNK else KDTree(space[first : first + _CHUNK])
            pairs = part.sparse_distance_matrix(tree, chord, output_type="ndarray")
            kept = np.flatnonzero((pairs["v"] < chord) & (pairs["i"] + first != pairs["j"]))
            rows = pairs["i"][kept].astype(np.int16)  # numpy sorts these in linear time
            kept = kept[np.argsort(rows, kind="stable")]
            start[first + 1 : first + 1 + part.n] = np.bincount(rows, minlength=part.n)
            neighbours.append(pairs["j"][kept].astype(np.int32))
            chords.append(pairs["v"][kept])
    return Graph(np.cumsum(start), np.concatenate(neighbours), np.concatenate(chords))
