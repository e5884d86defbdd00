"""The default search's state at one target distance, and the move that keeps it current."""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Bools, Floats, Ints
from solver.geometry.graph import Graph
from solver.kernels import index, inlined, kernel, step
from solver.model.plan import NOBODY
from solver.search.moves import give
from solver.search.tally import Rules, Tally, typical_amounts

SHORT, OVER = 0, 1
"""The two sides of a band, each with its own weight."""

FRESH_EDGE = 8
"""An edge's first weight. It rises by 1, so the higher this is, the less a rise stirs the plan."""


class Conflicts(NamedTuple):
    """An edge of the graph is a conflict for each company that serves both its ends."""

    start: Ints
    neighbour: Ints
    weight: Ints
    """Of each edge."""
    near: Ints
    """(points, companies): the weight of the point's edges into the company's territory."""


class Weights(NamedTuple):
    """What a broken rule costs, where a fresh conflict costs FRESH_EDGE."""

    band: Floats
    """(measures, companies, sides): per unit outside the band."""
    base: Floats
    """For each measure, the weight that its bands start from."""
    budget: Floats
    """Per split point and changed point over the budget."""
    use: Floats
    """Per split point and changed point within it, so that none is made without need."""


def new_weights(rules: Rules, per_point: float, use: tuple[float, float]) -> Weights:
    base = per_point / typical_amounts(rules)
    band = np.empty((*rules.least.shape, 2))
    band[:] = base[:, None, None]
    return Weights(band, base, np.full(2, per_point), np.array(use, dtype=float))


def conflicts_of(graph: Graph, tally: Tally, weight: Ints | None = None) -> Conflicts:
    if weight is None:
        weight = np.full(len(graph.neighbour), FRESH_EDGE, dtype=np.int32)
    conflicts = Conflicts(
        graph.start, graph.neighbour, weight, np.zeros(tally.serves.shape, np.int32)
    )
    _fill_near(conflicts, tally)
    return conflicts


def conflicting(conflicts: Conflicts, tally: Tally, points: Ints) -> Bools:
    """For each of the points, whether it has a conflict."""
    companies = tally.company[points]
    return np.any((conflicts.near[points[:, None], companies] > 0) & (companies != NOBODY), axis=1)


@kernel
def _fill_near(conflicts: Conflicts, tally: Tally) -> None:
    for point in range(len(tally.company)):
        for company in range(tally.serves.shape[1]):
            if tally.serves[point, company]:
                _tell_neighbours(conflicts, point, company, 1)


@inlined
def _tell_neighbours(conflicts: Conflicts, point: int, company: int, sign: int) -> None:
    for edge in range(conflicts.start[point], conflicts.start[point + 1]):
        conflicts.near[conflicts.neighbour[edge], company] += sign * conflicts.weight[edge]


@inlined
def leaves(tally: Tally, point: int, products: int, product: int, company: int) -> bool:
    """Whether the holder of `product` loses the point when `products` go to `company`.
    True for only the first of its products, so that a loop over products counts it once."""
    giver = index(tally.company[point, product])
    served = index(tally.serves[point, giver])
    return (
        giver != company
        and giver != NOBODY
        and served & ~products == 0
        and served & -served == 1 << product
    )


@inlined
def note_move(conflicts: Conflicts, tally: Tally, point: int, products: int, company: int) -> None:
    """Updates `near` for a move that is about to be made."""
    for product in range(tally.company.shape[1]):
        if leaves(tally, point, products, product, company):
            _tell_neighbours(conflicts, point, index(tally.company[point, product]), -1)
    if not tally.serves[point, company]:
        _tell_neighbours(conflicts, point, company, 1)


@step
def move(
    rules: Rules, tally: Tally, conflicts: Conflicts, point: int, products: int, company: int
) -> None:
    note_move(conflicts, tally, point, products, company)
    give(rules, tally, point, products, company)
