"""The auction: it keeps a plan free of conflicts, and brings every company near its bands.

Points wait for a company. The one with the fewest free companies is offered next (Brélaz, "New
methods to color the vertices of a graph", 1979), so the plan grows outwards from the most crowded
place. A company that wins a point evicts its own points nearby, which are offered again before any
other. Each eviction tightens a point's grip, so trouble moves on to where there is still room.
When nobody waits, points are offered at random, while the prices adapt.
"""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Bools, Floats, Ints
from solver.geometry.graph import Graph
from solver.kernels import index, inlined, kernel
from solver.model.plan import NOBODY
from solver.search.fast.bidding import Bids, Holds, Offer, award, new_bids, survey
from solver.search.fast.prices import Prices, adapt, enter, new_prices, release, worth
from solver.search.fast.waiting import ABSENT, Waiting, most_urgent, new_waiting, urge
from solver.search.moves import holder, includes, is_split
from solver.search.randomness import Stream, random_below, random_fraction
from solver.search.tally import SPLITS, Rules, Tally, heaviness

_HEAVY = 3.0
"""In average points."""
_HEAVY_FOR_SOMEONE = 0.25
"""Of what the smallest company may hold."""
_CROWDED, _EVICTED = 1.0, 1e12
"""Levels of urgency. Points with room to spare lie below, and heavy ones between."""
_ADAPTATIONS_PER_SWEEP = 4
_TIGHTENING = 0.15
_LOSS = 0.9
"""The part of an evicted point's value that counts. The rest keeps tight territories moving."""
_LEAST_GRIP = 0.1
"""An eviction costs at least this part of the grip, however glad the company is to lose a point."""


class Mood(NamedTuple):
    heat: float
    """By how much companies overrate a point that is offered at random, on average."""
    caution: float
    """How much dearer it is to evict or split in a crowded place."""
    evicts: bool
    """If not, conflicts are left for the tabu search."""


class Auction(NamedTuple):
    prices: Prices
    waiting: Waiting
    bids: Bids
    grip: Floats
    """What it costs to evict each point, with a mean of about 1. This is the search's memory of
    where the map is crowded."""
    holds: Holds
    evictor: Ints
    """The company that each waiting point has just lost, or NOBODY."""
    taken: Bools
    """(points, companies): whether a neighbour of the waiting point has gone to the company."""
    offers: Ints
    """One counter."""


def new_auction(
    rules: Rules, tally: Tally, graph: Graph, unsettled: Bools, rng: np.random.Generator
) -> Auction:
    """Heavy points fit few companies, and crowded ones may find all taken: they go first."""
    count, companies = tally.serves.shape
    degree, noise, weight = graph.degree, rng.random(count), heaviness(rules)
    taken = rules.allowed == 0
    barred = taken.sum(axis=1)
    crowding = _CROWDED + barred + degree * (0.9 + 0.1 * noise) / (degree.max() + 1)
    urgency = np.where(degree >= companies - barred, crowding, noise)
    room = np.min(rules.most, axis=1, where=rules.most > 0, initial=np.inf)
    heavy = (rules.amount > _HEAVY_FOR_SOMEONE * room[rules.measure]).any(axis=(1, 2))
    urgency += (heavy & (weight > _HEAVY)) * companies * weight
    return Auction(
        prices=new_prices(rules, tally),
        waiting=new_waiting(np.flatnonzero(unsettled), urgency),
        bids=new_bids(rules),
        grip=np.ones(count),
        holds=Holds(np.full_like(tally.company, NOBODY), np.zeros(tally.company.shape)),
        evictor=np.full(count, NOBODY, dtype=np.int64),
        taken=taken,
        offers=np.zeros(1, dtype=np.int64),
    )


@kernel
def hold_auction(
    rules: Rules,
    tally: Tally,
    graph: Graph,
    auction: Auction,
    stream: Stream,
    offers: tuple[int, int],
    mood: Mood,
) -> int:
    """Makes the first of the two numbers of offers, and goes on to the second while points wait.
    Returns how many were repeated offers."""
    waiting, prices, points = auction.waiting, auction.prices, len(tally.company)
    period, repeated = points // _ADAPTATIONS_PER_SWEEP + 1, 0
    for made in range(offers[1]):
        zeal = 0.0
        if waiting.size[0]:
            point = most_urgent(waiting)
            repeated += auction.evictor[point] != NOBODY
        elif made < offers[0]:
            point, repeated = random_below(stream, points), repeated + 1
            zeal = -mood.heat * np.log(random_fraction(stream))
        else:
            break
        if auction.offers[0] % period == 0:
            adapt(rules, tally, prices, period / points, _deflate(auction.grip))
            for other in range(points):
                _appraise(rules, tally, auction, other)
        auction.offers[0] += 1
        if _sell(rules, tally, graph, auction, stream, point, zeal, mood.caution):
            _make_room(rules, tally, graph, auction, stream, point, mood.evicts)
    return repeated


@inlined
def _deflate(grip: Floats) -> float:
    mean = 0.0
    for point in range(len(grip)):
        mean += grip[point] / len(grip)
    for point in range(len(grip)):
        grip[point] = max(grip[point] / mean, 1e-3)
    return mean


@inlined
def _sell(
    rules: Rules,
    tally: Tally,
    graph: Graph,
    auction: Auction,
    stream: Stream,
    point: int,
    zeal: float,
    caution: float,
) -> bool:
    """Offers the products without a company, or else all. Returns whether neighbours must know."""
    offered = index(rules.collects[point])
    for product in range(tally.company.shape[1]):
        offered &= ~(index(tally.company[point, product] != NOBODY) << product)
    is_new = offered != 0
    if not offered:
        offered = index(rules.collects[point])
        release(rules, tally, auction.prices, point)
    if graph.start[point + 1] - graph.start[point] < tally.serves.shape[1]:
        caution = 1.0
    offer = Offer(point, offered, auction.evictor[point], zeal, caution, auction.grip[point])
    survey(graph, auction.holds, auction.bids, offer)
    award(rules, tally, auction.prices, auction.bids, stream, offer)
    auction.evictor[point] = NOBODY
    tally.used[SPLITS] -= is_split(tally, point)
    for product in range(tally.company.shape[1]):
        if includes(offered, product):
            tally.company[point, product] = auction.bids.winner[product]
            enter(rules, tally, auction.prices, point, product, 1.0)
            is_new |= auction.bids.entry[auction.bids.winner[product]] > 0
    tally.used[SPLITS] += is_split(tally, point)
    _appraise(rules, tally, auction, point)
    return is_new


@inlined
def _appraise(rules: Rules, tally: Tally, auction: Auction, point: int) -> None:
    holds, grip, slot = auction.holds, auction.grip[point], 0
    for product in range(tally.company.shape[1]):
        holds.company[point, product], holds.cost[point, product] = NOBODY, 0.0
        company = holder(tally, point, product)
        if company != NOBODY:
            loss = _LOSS * worth(rules, tally, auction.prices, point, company)
            holds.company[point, slot] = company
            holds.cost[point, slot] = max(grip + loss, _LEAST_GRIP * grip)
            slot += 1


@inlined
def _make_room(
    rules: Rules,
    tally: Tally,
    graph: Graph,
    auction: Auction,
    stream: Stream,
    point: int,
    evicts: bool,
) -> None:
    """Evicts the point's neighbours from its companies, and urges those left with less choice."""
    waiting = auction.waiting
    for company in auction.holds.company[point]:
        if company == NOBODY:
            break
        must_evict = evicts and auction.bids.entry[company] > 0
        for edge in range(graph.start[point], graph.start[point + 1]):
            other, urgency = index(graph.neighbour[edge]), 0.0
            if waiting.slot[other] != ABSENT and not auction.taken[other, company]:
                auction.taken[other, company] = True
                urgency = waiting.urgency[other] + (waiting.urgency[other] >= _CROWDED)
            if must_evict and tally.serves[other, company]:
                release(rules, tally, auction.prices, other)
                auction.holds.company[other, 0] = NOBODY
                auction.grip[other] += _TIGHTENING
                auction.evictor[other] = company
                urgency = _EVICTED * (1 + random_fraction(stream))
            if urgency:
                urge(waiting, other, urgency)
