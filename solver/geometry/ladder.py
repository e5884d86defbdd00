"""The target distances worth trying.

A dispersion is the length of some pair, so only those lengths are targets. All are chords.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.common.arrays import Floats
from solver.geometry.graph import Graph

_MOST_RUNGS = 2_000_000
_HAIR = 1 - 1e-10
"""A target lies just under its pair's length, so that rounding cannot make that pair a conflict."""


@dataclass(frozen=True)
class Ladder:
    graph: Graph
    """Of the highest target."""

    @staticmethod
    def at(chord: float) -> float:
        """The target that a plan with this dispersion meets."""
        return chord * _HAIR

    @staticmethod
    def length_at(target: float) -> float:
        return target / _HAIR

    def lowest_above(self, floor: float, ceiling: float) -> float:
        """The next target above the dispersion `floor`, going no higher than `ceiling`."""
        chords = self.graph.chord
        return self.at(np.min(chords, where=chords * _HAIR**2 > floor, initial=ceiling))

    def between(self, floor: float, missed: float, part: float = 0.5) -> float | None:
        """A target part of the way from the dispersion `floor` to the target `missed`, if any."""
        first, last = np.searchsorted(self._rungs, (floor / _HAIR**2, missed), side="right")
        last -= last > 0 and self._rungs[last - 1] == missed
        return (
            self.at(float(self._rungs[first + int(part * (last - first))]))
            if first < last
            else None
        )

    @cached_property
    def _rungs(self) -> Floats:
        """Of a large graph, a sample: it leaves no gap that matters."""
        return np.unique(self.graph.chord[:: len(self.graph.chord) // _MOST_RUNGS + 1])
