"""The kernel of spreading: moves that lower soft conflicts, and break no rule even in passing."""

import math
from typing import NamedTuple

import numpy as np

from solver.common.arrays import Ints
from solver.kernels import index, inlined, kernel, step
from solver.model.plan import NOBODY
from solver.search.fast.conflicts import Conflicts, announce, conflict_price
from solver.search.fast.flows import Flows, add_flow, clear_flow, new_flows
from solver.search.fast.oscillation import Weights, new_weights
from solver.search.fast.pricing import flow_price, rules_price
from solver.search.moves import changes_change, give, includes, may_give, split_change
from solver.search.randomness import Stream, random_below, random_fraction
from solver.search.tally import CHANGES, Rules, Tally, heaviness

_SPLIT_COST, _CHANGE_COST = 4, 50
_PARTNERS = 6
"""For each company: how many similar points are tried as the other half of a swap."""


class Separation(NamedTuple):
    hard: Conflicts
    """Pairs closer than the dispersion, which must stay apart."""
    soft: Conflicts
    """Near neighbours, which should."""
    weights: Weights
    """Any broken rule has a price above 0."""
    by_likeness: Ints
    """The points by the measures that they lie in, then by weight."""
    rank: Ints
    """Each point's place in `by_likeness`."""
    flows: Flows
    """What is offered, and what is handed back."""


def new_separation(rules: Rules, hard: Conflicts, soft: Conflicts) -> Separation:
    order = np.lexsort((heaviness(rules), *rules.measure.max(axis=1).T))
    weights = new_weights(rules, 1.0, (0, 0))
    return Separation(hard, soft, weights, order, np.argsort(order), new_flows(rules, 2))


@kernel
def separate(
    rules: Rules,
    tally: Tally,
    separation: Separation,
    stream: Stream,
    temperature: float,
    points: tuple[int, int],
) -> None:
    """Offers each point of the range to one other company, by the Metropolis rule."""
    hard, soft, weights = separation.hard, separation.soft, separation.weights
    for point in range(*points):
        product = random_below(stream, tally.company.shape[1])
        giver = index(tally.company[point, product])
        if giver == NOBODY:
            continue
        products = index(tally.serves[point, giver]) if random_below(stream, 4) else 1 << product
        taker = _quietest_taker(tally, hard, soft, stream, point, giver)
        if taker == giver or not may_give(rules, point, products, taker):
            continue
        price = _soft_price(rules, tally, soft, point, products, taker)
        allowance = -temperature * math.log(random_fraction(stream)) - price
        if allowance < 0:
            continue
        if rules_price(rules, tally, weights, point, products, taker) > 0:
            if price >= 0:  # a swap that gains is found from the end that gains
                continue
            offer = point, products, giver, taker
            partner = _swap_partner(rules, tally, separation, stream, offer, allowance)
            if partner == point:
                continue
            _move_in_both(rules, tally, separation, partner, products, giver)
        _move_in_both(rules, tally, separation, point, products, taker)


@inlined
def _quietest_taker(
    tally: Tally, hard: Conflicts, soft: Conflicts, stream: Stream, point: int, giver: int
) -> int:
    """The free company with the least weight nearby, blurred so that others get their turn."""
    taker, least = giver, np.inf
    for company in range(tally.serves.shape[1]):
        if company != giver and not hard.near[point, company]:
            weight = 0 if tally.serves[point, company] else soft.near[point, company]
            blurred = (weight + 1) * random_fraction(stream)
            if blurred < least:
                taker, least = company, blurred
    return taker


@inlined
def _soft_price(
    rules: Rules, tally: Tally, soft: Conflicts, point: int, products: int, company: int
) -> int:
    return (
        conflict_price(soft, tally, point, products, company)
        + _SPLIT_COST * split_change(rules, tally, point, products, company)
        + _CHANGE_COST * changes_change(rules, tally, point, products, company)
    )


@step
def _swap_partner(
    rules: Rules,
    tally: Tally,
    separation: Separation,
    stream: Stream,
    offer: tuple[int, int, int, int],
    allowance: float,
) -> int:
    """A similar point that the taker can hand back so that the rules hold, or else the point."""
    point, products, giver, taker = offer
    hard, soft, weights = separation.hard, separation.soft, separation.weights
    window = _PARTNERS * tally.serves.shape[1]
    first = max(0, separation.rank[point] - random_below(stream, window))
    splits = split_change(rules, tally, point, products, taker)
    changes = tally.used[CHANGES] + changes_change(rules, tally, point, products, taker)
    _measure_move(rules, separation.flows, 0, point, products, 1.0)
    for rank in range(first, min(first + window, len(separation.rank))):
        partner = separation.by_likeness[rank]
        if (
            tally.serves[partner, taker] & products != products
            or hard.near[partner, giver]
            or not may_give(rules, partner, products, giver)
            or _soft_price(rules, tally, soft, partner, products, giver) > allowance
            or splits + split_change(rules, tally, partner, products, giver) > 0
            or changes + changes_change(rules, tally, partner, products, giver)
            > rules.budget[CHANGES]
        ):
            continue
        _measure_move(rules, separation.flows, 1, partner, products, -1.0)
        if flow_price(rules, tally, weights, separation.flows, (0, 1), (giver, taker)) <= 0:
            return partner
    return point


@inlined
def _measure_move(
    rules: Rules, flows: Flows, row: int, point: int, products: int, sign: float
) -> None:
    clear_flow(flows, row)
    for product in range(rules.measure.shape[1]):
        if includes(products, product):
            add_flow(rules, flows, row, point, product, sign)


@step
def _move_in_both(
    rules: Rules, tally: Tally, separation: Separation, point: int, products: int, company: int
) -> None:
    for conflicts in (separation.hard, separation.soft):
        announce(conflicts, tally, point, -1.0)
    give(rules, tally, point, products, company)
    for conflicts in (separation.hard, separation.soft):
        announce(conflicts, tally, point, 1.0)
