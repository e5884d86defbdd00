"""The conflicts of a plan at one target distance, kept current as points change hands.

This is the table that TabuCol keeps (Hertz and de Werra, "Using tabu search techniques for graph
coloring", 1987), with a weight on each point.
"""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Bools, Floats, Ints
from solver.geometry.graph import Graph
from solver.kernels import index, inlined, kernel, step
from solver.model.plan import NOBODY
from solver.search.moves import holder
from solver.search.tally import Tally

FIRST_WEIGHT = 8
"""Of a point. It sets the scale of all costs in the tabu search."""
_HEAVIEST = 1 << 22


class Conflicts(NamedTuple):
    """An edge of the graph is a conflict for each company that serves both its ends."""

    start: Ints
    neighbour: Ints
    weight: Ints
    """What it costs to eject each point. Weights never fade: they are the long-term memory of
    where the map is crowded."""
    near: Ints
    """(points, companies): the weight of the point's neighbours in the company's territory."""


def conflicts_of(graph: Graph, tally: Tally, weight: Floats | int = FIRST_WEIGHT) -> Conflicts:
    weights = np.full(len(tally.company), weight, dtype=np.int32)
    near = np.zeros(tally.serves.shape, np.int32)
    conflicts = Conflicts(graph.start, graph.neighbour, weights, near)
    _fill_near(conflicts, tally)
    return conflicts


def conflicting(conflicts: Conflicts, tally: Tally) -> Bools:
    """For each point, whether it has a conflict."""
    near = np.take_along_axis(conflicts.near, tally.company, axis=1)
    return np.any((near > 0) & (tally.company != NOBODY), axis=1)


@kernel
def _fill_near(conflicts: Conflicts, tally: Tally) -> None:
    """Row by row, which is many times faster than `add_to_near` for each point."""
    for point in range(len(tally.company)):
        for other in conflicts.neighbour[conflicts.start[point] : conflicts.start[point + 1]]:
            for product in range(tally.company.shape[1]):
                company = holder(tally, index(other), product)
                if company != NOBODY:
                    conflicts.near[point, company] += conflicts.weight[other]


@step
def add_to_near(conflicts: Conflicts, tally: Tally, point: int, sign: float) -> None:
    """Counts a point in `near`. Before it changes hands or weight, a sign of −1 removes it."""
    weight = index(sign) * conflicts.weight[point]
    for product in range(tally.company.shape[1]):
        company = holder(tally, point, product)
        if company != NOBODY:
            for edge in range(conflicts.start[point], conflicts.start[point + 1]):
                conflicts.near[conflicts.neighbour[edge], company] += weight


@inlined
def raise_point_weight(conflicts: Conflicts, point: int) -> None:
    """After an ejection, while the point is not counted in `near`."""
    conflicts.weight[point] = min(conflicts.weight[point] + FIRST_WEIGHT, _HEAVIEST)


@inlined
def company_in_conflict(conflicts: Conflicts, tally: Tally, point: int) -> int:
    """A company of the point's that serves a neighbour too, or NOBODY."""
    for product in range(tally.company.shape[1]):
        company = index(tally.company[point, product])
        if company != NOBODY and conflicts.near[point, company]:
            return company
    return NOBODY


@inlined
def conflict_cost(
    conflicts: Conflicts, tally: Tally, point: int, products: int, company: int
) -> int:
    """The weight of the neighbours that a move would bring into conflict, less those it frees."""
    cost = 0 if tally.serves[point, company] else conflicts.near[point, company]
    for product in range(tally.company.shape[1]):
        giver = holder(tally, point, product)
        if giver != NOBODY and giver != company and not tally.serves[point, giver] & ~products:
            cost -= conflicts.near[point, giver]
    return cost
