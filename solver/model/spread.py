"""How well a plan separates near neighbours over the whole map."""

from dataclasses import dataclass

import numpy as np

from solver.common.arrays import Ints, frozen
from solver.inputs.points import Points
from solver.model.plan import Plan

MAJORITY = 3
NOBODY = -1


@dataclass(frozen=True, eq=False)
class Spread:
    neighbour_clash: float
    """The fraction of points that share a company with their nearest other point."""
    dominant: Ints
    """For each point, a company that serves three or more of its locality, or NOBODY."""

    @property
    def local_majority(self) -> float:
        return float((self.dominant != NOBODY).mean())


def measure_spread(points: Points, plan: Plan) -> Spread:
    serves = np.zeros((len(points), plan.companies.max() + 1), dtype=np.int8)
    np.put_along_axis(serves, plan.companies, 1, axis=1)
    clash = (serves[:, None] & serves[points.nearest[:, :1]]).any(axis=(1, 2))
    local = sum((serves[neighbour] for neighbour in points.nearest.T), start=serves)
    dominant = np.where(local.max(axis=1) >= MAJORITY, local.argmax(axis=1), NOBODY)
    return Spread(float(clash.mean()), frozen(dominant))
