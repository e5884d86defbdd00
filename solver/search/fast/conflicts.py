"""Who is near whom at one target distance, kept current as points change hands."""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Bools, Floats, Ints
from solver.geometry.graph import Graph
from solver.kernels import index, inlined, kernel, step
from solver.model.plan import NOBODY
from solver.search.moves import holder
from solver.search.tally import Tally

FRESH = 8
"""A point's first weight, which sets the scale of all prices."""
_EVICTION = 8
"""What each eviction adds."""
_HEAVIEST = 1 << 22


class Conflicts(NamedTuple):
    """An edge of the graph is a conflict for each company that serves both its ends."""

    start: Ints
    neighbour: Ints
    weight: Ints
    """What it costs to evict each point. Weights never fade: they are the search's memory of
    where the map is crowded."""
    near: Ints
    """(points, companies): the weight of the point's neighbours in the company's territory."""


def conflicts_of(graph: Graph, tally: Tally, weight: Floats | int = FRESH) -> Conflicts:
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
    for point in range(len(tally.company)):
        announce(conflicts, tally, point, 1.0)


@step
def announce(conflicts: Conflicts, tally: Tally, point: int, sign: float) -> None:
    """Enters a point in `near`. Before it changes hands or weight, a sign of −1 strikes it out."""
    weight = index(sign) * conflicts.weight[point]
    for product in range(tally.company.shape[1]):
        company = holder(tally, point, product)
        if company != NOBODY:
            for edge in range(conflicts.start[point], conflicts.start[point + 1]):
                conflicts.near[conflicts.neighbour[edge], company] += weight


@inlined
def burden(conflicts: Conflicts, point: int) -> None:
    """After an eviction, while the point is struck out."""
    conflicts.weight[point] = min(conflicts.weight[point] + _EVICTION, _HEAVIEST)


@inlined
def conflict_price(
    conflicts: Conflicts, tally: Tally, point: int, products: int, company: int
) -> int:
    """The weight of the neighbours that a move would bring into conflict, less those it frees."""
    price = 0 if tally.serves[point, company] else conflicts.near[point, company]
    for product in range(tally.company.shape[1]):
        giver = holder(tally, point, product)
        if giver != NOBODY and giver != company and not tally.serves[point, giver] & ~products:
            price -= conflicts.near[point, giver]
    return price
