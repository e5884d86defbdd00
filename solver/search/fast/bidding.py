"""One point on offer: what each company would pay for it, and who gets it."""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Floats, Ints
from solver.geometry.graph import Graph
from solver.kernels import index, inlined, unsigned
from solver.model.plan import NOBODY
from solver.search.fast.prices import Prices, split_price, strain
from solver.search.moves import includes
from solver.search.randomness import Stream, random_below
from solver.search.tally import Rules, Tally

_RETURNING, _BARRED = 1e6, 1e12
_SPACE = 0.5
"""What a split costs for the room that it takes, as a part of the point's grip."""


class Offer(NamedTuple):
    point: int
    products: int
    evictor: int
    """The company that may not have the point back."""
    zeal: float
    """By what part companies overrate a point for which they must evict another."""
    caution: float
    """How much dearer it is to evict or split."""
    grip: float
    """The tighter, the more crowded the place, and the less room there is for a split."""


class Holds(NamedTuple):
    """(points, up to products): the companies of each point, and then NOBODY."""

    company: Ints
    cost: Floats
    """What evicting the point would cost the company, in grip and in lost value."""


class Bids(NamedTuple):
    """Room for the figures of one point, by company. A spare last one takes NOBODY's."""

    entry: Floats
    """The cost of the neighbours that the company would have to give up."""
    blocker: Ints
    """One of those neighbours."""
    after: Floats
    """What it would hold of one measure."""
    price: Floats
    """Of one product."""
    together: Floats
    """The price of all products on offer."""
    winner: Ints
    """By product: who gets it."""


def new_bids(rules: Rules) -> Bids:
    room = rules.least.shape[1] + 1
    entry, after, price, together = np.zeros((4, room))
    blocker, winner = (np.zeros(size, np.int64) for size in (room, rules.measure.shape[1]))
    return Bids(entry, blocker, after, price, together, winner)


@inlined
def survey(graph: Graph, holds: Holds, bids: Bids, offer: Offer) -> None:
    """Finds whom each company would have to evict."""
    for company in range(len(bids.entry)):
        bids.entry[company] = bids.together[company] = 0.0
    for other in graph.neighbour[graph.start[offer.point] : graph.start[offer.point + 1]]:
        for slot in range(holds.company.shape[1]):
            company = holds.company[unsigned(other), slot]
            if company == NOBODY:
                break
            bids.entry[unsigned(company)] += offer.caution * holds.cost[unsigned(other), slot]
            bids.blocker[unsigned(company)] = other


@inlined
def award(
    rules: Rules, tally: Tally, prices: Prices, bids: Bids, stream: Stream, offer: Offer
) -> None:
    """Gives all that is on offer to the best bidder, or each product to its own if that pays."""
    companies, first = tally.serves.shape[1], random_below(stream, tally.serves.shape[1])
    bids.entry[offer.evictor] += _RETURNING
    split = apart = split_price(rules, tally, prices) + _SPACE * offer.caution * offer.grip
    for product in range(tally.company.shape[1]):
        if includes(offer.products, product):
            _price_product(rules, tally, prices, bids, offer, product)
            bids.winner[product], lowest = _best_bid(bids.entry, bids.price, first)
            apart += lowest
            for company in range(companies):
                bids.together[company] += bids.price[company]
    if offer.products & (offer.products - 1):
        for company in range(companies):
            united = (
                tally.serves[offer.point, company] | offer.products == rules.collects[offer.point]
            )
            bids.together[company] += 0.0 if united else split
        winner, lowest = _best_bid(bids.entry, bids.together, first)
        for product in range(tally.company.shape[1] if lowest <= apart else 0):
            bids.winner[product] = winner


@inlined
def _price_product(
    rules: Rules, tally: Tally, prices: Prices, bids: Bids, offer: Offer, product: int
) -> None:
    companies, point = tally.serves.shape[1], offer.point
    for company in range(companies):
        bids.price[company] = 0.0 if includes(rules.allowed[point, company], product) else _BARRED
        bids.price[company] -= (company == rules.previous[point, product]) * prices.loyalty[0]
    for layer in range(rules.measure.shape[2]):
        measure, amount = (
            index(rules.measure[point, product, layer]),
            rules.amount[point, product, layer],
        )
        for company in range(companies):
            bids.after[company] = tally.held[measure, company] + amount
        # A cautious company hardly weighs its balance against an eviction, so it is spared this.
        for company in range(companies if offer.caution == 1 else 0):
            blocker = unsigned(bids.blocker[company])
            loses = (bids.entry[company] > 0) & (tally.company[blocker, product] == company)
            loses &= rules.measure[blocker, product, layer] == measure
            bids.after[company] -= loses * rules.amount[blocker, product, layer]
        size = amount * prices.per_unit[measure]
        for company in range(companies):
            worth = size * prices.value[measure, company]
            worth += offer.zeal * max(worth, 0.0) * (bids.entry[company] > 0)
            rise = strain(prices, measure, company, bids.after[company])
            rise -= strain(prices, measure, company, tally.held[measure, company])
            bids.price[company] += rise - worth


@inlined
def _best_bid(entry: Floats, price: Floats, first: int) -> tuple[int, float]:
    """Ties go to the company that comes next from `first`."""
    best, lowest = 0, np.inf
    for company in range(len(price) - 1):
        bid = entry[company] + price[company]
        if bid < lowest or (bid == lowest and best < first <= company):
            best, lowest = company, bid
    return best, lowest
