"""The target distances worth trying.

A dispersion is the length of some pair, so only those lengths are targets. All are chords.
"""

from dataclasses import dataclass

import numpy as np

from solver.geometry.graph import Graph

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
        chords = self.graph.chord
        rungs = chords[(chords * _HAIR**2 > floor) & (chords < missed)]
        if not len(rungs):
            return None
        rung = int(part * len(rungs))
        return self.at(float(np.partition(rungs, rung)[rung]))
