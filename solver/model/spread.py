"""How well a plan separates near neighbours over the whole map."""

from dataclasses import dataclass

import numpy as np

from solver import geometry
from solver.common.arrays import Floats, Ints, frozen
from solver.inputs.points import Points
from solver.model.plan import NOBODY, Plan

MAJORITY = 3
TIE = 1 + 1e-9
"""A point this many times as far as the nearest is as near."""


@dataclass(frozen=True, eq=False)
class Spread:
    neighbour_clash: float
    """The fraction of points that share a company with a nearest other point. Ties count."""
    dominant: Ints
    """For each point, a company that serves three or more of its locality, or NOBODY."""

    @property
    def local_majority(self) -> float:
        return float((self.dominant != NOBODY).mean())


def measure_spread(points: Points, plan: Plan) -> Spread:
    # The spare last column takes NOBODY.
    serves = np.zeros((len(points), max(plan.companies.max(), 0) + 2), dtype=np.int8)
    np.put_along_axis(serves, plan.companies, 1, axis=1)
    serves = serves[:, :-1]
    local = sum((serves[neighbour] for neighbour in points.nearest.T), start=serves)
    dominant = np.where(local.max(axis=1) >= MAJORITY, local.argmax(axis=1), NOBODY)

    clash = np.zeros(len(points), dtype=bool)
    for territory in map(np.flatnonzero, serves.T):
        if len(territory) > 1:
            nearest = geometry.chords(points.space, territory, points.nearest[territory, 0])
            clash[territory] |= nearest_in_territory(points, territory)[1] <= nearest * TIE
    return Spread(float(clash.mean()), frozen(dominant))


def nearest_in_territory(points: Points, territory: Ints) -> tuple[Ints, Floats]:
    """For each point of a territory of two or more: its nearest other point, and their chord."""
    nearest = territory[geometry.nearest_others(points.space[territory], 1)[:, 0]]
    return nearest, geometry.chords(points.space, territory, nearest)
