"""Inserting one point: what it would cost to give it to each company, and which is cheapest.

The loops over companies name their arrays first, so that the compiler can vectorise them.
"""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Floats, Ints
from solver.geometry.graph import Graph
from solver.kernels import index, inlined, unsigned
from solver.model.plan import NOBODY
from solver.search.construction.lagrangian import Lagrangian, add_band_penalties, split_cost
from solver.search.moves import includes
from solver.search.randomness import Stream, add_noise
from solver.search.tally import Rules, Tally

_RETURNING, _FORBIDDEN = 1e6, 1e12
"""The cost of going back to the company that has just ejected the point, and of breaking a lock or
a ban."""
_WORST_SECOND_BEST = -1e3
"""For a point that has no other company. It keeps every ejection far cheaper than the two above."""
_SPLIT_ROOM = 0.5
"""A split point keeps two companies from its neighbours. That costs this part of its ejection
penalty, which is high where the map is crowded."""


class Insertion(NamedTuple):
    point: int
    products: int
    ejected_by: int
    """The company that may not have the point back, or NOBODY."""
    noise: float
    """Up to so much is added at random to each company's cost."""
    ejection_factor: float
    """Multiplies the costs of ejecting and of splitting."""
    ejection_penalty: float


class Holders(NamedTuple):
    """(points, up to products): the companies of each point, and then NOBODY."""

    company: Ints
    ejection_cost: Floats
    """The point's ejection penalty, plus most of its regret."""


class Costs(NamedTuple):
    """Scratch space for one insertion, by company."""

    ejection: Floats
    """Of all the neighbours that the company would have to eject."""
    ejected: Ints
    """One of those neighbours."""
    gain: Floats
    """What it would gain of one measure."""
    value: Floats
    """(products, companies): what the product is worth to it."""
    product: Floats
    """The Lagrangian cost of taking one product."""
    whole: Floats
    """Of taking all the products."""
    chosen: Ints
    """By product: the company that gets it."""


def new_costs(rules: Rules) -> Costs:
    products, companies = rules.measure.shape[1], rules.least.shape[1]
    ejection, gain, product, whole = np.zeros((4, companies))
    ejected, chosen = np.zeros(companies, np.int64), np.zeros(products, np.int64)
    return Costs(ejection, ejected, gain, np.zeros((products, companies)), product, whole, chosen)


@inlined
def price_ejections(graph: Graph, holders: Holders, costs: Costs, insertion: Insertion) -> None:
    ejection, ejected, whole = costs.ejection, costs.ejected, costs.whole
    holder, cost, factor = holders.company, holders.ejection_cost, insertion.ejection_factor
    for company in range(len(ejection)):
        ejection[company] = whole[company] = 0.0
    for other in graph.neighbour[graph.start[insertion.point] : graph.start[insertion.point + 1]]:
        for slot in range(holder.shape[1]):
            company = holder[unsigned(other), slot]
            if company == NOBODY:
                break
            ejection[unsigned(company)] += factor * cost[unsigned(other), slot]
            ejected[unsigned(company)] = other


@inlined
def choose_companies(
    rules: Rules,
    tally: Tally,
    lagrangian: Lagrangian,
    costs: Costs,
    stream: Stream,
    insertion: Insertion,
) -> None:
    """Chooses the cheapest company for all the products, or for each its own if that is cheaper."""
    point, products, taking, whole = insertion.point, insertion.products, costs.product, costs.whole
    room = _SPLIT_ROOM * insertion.ejection_factor * insertion.ejection_penalty
    split = separately = split_cost(rules, tally, lagrangian) + room
    for product in range(tally.company.shape[1]):
        if includes(products, product):
            _price_product(rules, tally, lagrangian, costs, insertion, product)
            add_noise(stream, taking, insertion.noise)
            costs.chosen[product], lowest = _cheapest(costs.ejection, taking)
            separately += lowest
            for company in range(len(whole)):
                whole[company] += taking[company]
    if products & (products - 1):  # there are several
        for company in range(len(whole)):
            is_unsplit = tally.serves[point, company] | products == rules.collects[point]
            whole[company] += 0.0 if is_unsplit else split
        cheapest, lowest = _cheapest(costs.ejection, whole)
        if lowest <= separately:
            for product in range(tally.company.shape[1]):
                costs.chosen[product] = cheapest


@inlined
def second_best_value(tally: Tally, costs: Costs, point: int, product: int) -> float:
    """After an insertion: the most that the product is worth to any other company, net of its
    ejections. Products that are held together would move together, and share that cost."""
    value, ejection, together = costs.value[product], costs.ejection, 0
    for holder in tally.company[point]:
        together += holder == costs.chosen[product]
    value[costs.chosen[product]] = -_FORBIDDEN
    best, part = _WORST_SECOND_BEST, 1 / together
    for company in range(len(value)):
        best = max(best, value[company] - part * ejection[company])
    return best


@inlined
def _price_product(
    rules: Rules,
    tally: Tally,
    lagrangian: Lagrangian,
    costs: Costs,
    insertion: Insertion,
    product: int,
) -> None:
    point, value, taking = insertion.point, costs.value[product], costs.product
    allowed, previous = rules.allowed[point], rules.previous[point, product]
    for company in range(len(value)):
        value[company], taking[company] = -_FORBIDDEN * (not includes(allowed[company], product)), 0
    if previous >= 0:
        value[previous] += lagrangian.change_penalty
    for layer in range(rules.measure.shape[2]):
        measure = index(rules.measure[point, product, layer])
        size = rules.amount[point, product, layer] * lagrangian.points_per_unit[measure]
        multiplier = lagrangian.multiplier[measure]
        for company in range(len(value)):
            value[company] += size * multiplier[company]
        _measure_gains(rules, tally, costs, insertion, product, layer)
        add_band_penalties(lagrangian, measure, tally.held[measure], costs.gain, taking)
    for company in range(len(value)):
        taking[company] -= value[company]
    if insertion.ejected_by != NOBODY:
        taking[insertion.ejected_by] += _RETURNING


@inlined
def _measure_gains(
    rules: Rules, tally: Tally, costs: Costs, insertion: Insertion, product: int, layer: int
) -> None:
    """The point's amount, less that of a neighbour which the company would eject."""
    amount, measure = rules.amount[:, product, layer], rules.measure[:, product, layer]
    holder, gain, ejection = tally.company[:, product], costs.gain, costs.ejection
    own_amount, own_measure = amount[insertion.point], measure[insertion.point]
    for company, ejected in enumerate(costs.ejected):
        other = unsigned(ejected)
        loses = (ejection[company] > 0) & (holder[other] == company)
        gain[company] = own_amount - (loses & (measure[other] == own_measure)) * amount[other]


@inlined
def _cheapest(ejection: Floats, taking: Floats) -> tuple[int, float]:
    """The company with the lowest sum, and that sum."""
    best, lowest = 0, np.inf
    for company in range(len(taking)):
        if ejection[company] + taking[company] < lowest:
            best, lowest = company, ejection[company] + taking[company]
    return best, lowest
