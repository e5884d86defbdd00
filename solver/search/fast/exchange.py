"""Move B, widened: two companies trade up to two lots at once.

A lot is a Kempe chain or one product of one point. When a band is narrower than a point, no
single move lands in it, but among the hundreds of pairs of a few dozen lots one usually does.
"""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Ints
from solver.kernels import index, inlined, step
from solver.search.fast.chains import (
    Chain,
    grow_chain,
    measure_chain,
    new_chain,
)
from solver.search.fast.conflicts import Conflicts, conflict_price
from solver.search.fast.flows import Flows, add_flow, clear_flow, new_flows
from solver.search.fast.oscillation import Weights
from solver.search.fast.pricing import band_price, budget_price, flow_price
from solver.search.fast.suspects import Suspects, watched_move
from solver.search.moves import changes_change, may_give, split_change
from solver.search.randomness import Stream, next_in_walk, random_below
from solver.search.tally import CHANGES, SPLITS, Rules, Tally

_LOTS = 24
_DRAWS = 50
"""For each company."""
_WHOLE_CHAIN = -1
_NOTHING = 0
"""Lot 0 is empty, so that single lots are among the pairs."""


class Lots(NamedTuple):
    seed: Ints
    product: Ints
    """Or _WHOLE_CHAIN."""
    conflicts: Ints
    splits: Ints
    changes: Ints
    flows: Flows
    chain: Chain


def new_lots(rules: Rules, tally: Tally) -> Lots:
    seed, product, conflicts, splits, changes = np.zeros((5, _LOTS), dtype=np.int64)
    return Lots(
        seed, product, conflicts, splits, changes, new_flows(rules, _LOTS), new_chain(tally)
    )


@step
def exchange(
    rules: Rules,
    tally: Tally,
    conflicts: Conflicts,
    weights: Weights,
    suspects: Suspects,
    lots: Lots,
    stream: Stream,
    band: tuple[int, int],
    partner: int,
) -> bool:
    """Makes the best trade that helps a broken band, if one lowers the cost."""
    measure, company = band
    pair = company, partner
    count = _collect_lots(rules, tally, conflicts, lots, stream, measure, pair)
    best_price, best = -1e-9, (_NOTHING, _NOTHING)
    for first in range(count):
        for second in range(first + 1, count):
            gain = lots.flows.amount[first, measure] + lots.flows.amount[second, measure]
            if band_price(rules, tally, weights, band, -gain) >= 0:
                continue
            price = _price_pair(rules, tally, weights, lots, first, second, pair)
            if price < best_price:
                best_price, best = price, (first, second)
    if best[1] == _NOTHING:
        return False
    # A chain is grown again to be traded, so it goes before a product can reshape it.
    for lot in best if lots.product[best[0]] == _WHOLE_CHAIN else (best[1], best[0]):
        if lot != _NOTHING:
            _trade(rules, tally, conflicts, suspects, lots, lot, pair)
    return True


@inlined
def _collect_lots(
    rules: Rules,
    tally: Tally,
    conflicts: Conflicts,
    lots: Lots,
    stream: Stream,
    measure: int,
    pair: tuple[int, int],
) -> int:
    """From the measure's points: up to half of the lots from each side."""
    first = rules.first_member[measure]
    size = rules.first_member[measure + 1] - first
    chain, product, products = lots.chain, rules.product[measure], tally.company.shape[1]
    earlier_chains = chain.number[0]
    count, from_first = 1, 0
    place, stride = random_below(stream, size), random_below(stream, size) | 1
    for _ in range(min(size, _DRAWS * tally.serves.shape[1])):
        place = next_in_walk(place, stride, size)
        point = index(rules.members[first + place])
        giver = index(tally.company[point, product])
        side = int(giver == pair[1])
        if giver != pair[side] or chain.seen[point] > earlier_chains:
            continue
        if (count - 1 - from_first if side else from_first) == _LOTS // 2:
            continue
        taker = pair[1 - side]
        chain.number[0] += 1
        chain.seen[point] = chain.number[0]
        lots.seed[count] = point
        if products > 1 and random_below(stream, 2):
            if not may_give(rules, point, 1 << product, taker):
                continue
            clear_flow(lots.flows, count)
            add_flow(rules, lots.flows, count, point, product, 1.0 if side == 0 else -1.0)
            lots.product[count] = product
            lots.conflicts[count] = conflict_price(conflicts, tally, point, 1 << product, taker)
            lots.splits[count] = split_change(rules, tally, point, 1 << product, taker)
            lots.changes[count] = changes_change(rules, tally, point, 1 << product, taker)
        else:
            links = grow_chain(rules, tally, conflicts, chain, point, pair)
            if not links:
                continue
            lots.product[count], lots.conflicts[count], lots.splits[count] = _WHOLE_CHAIN, 0, 0
            lots.changes[count] = measure_chain(rules, tally, chain, links, pair, lots.flows, count)
        count += 1
        from_first += side == 0
        if count == len(lots.seed):
            break
    return count


@inlined
def _price_pair(
    rules: Rules,
    tally: Tally,
    weights: Weights,
    lots: Lots,
    first: int,
    second: int,
    pair: tuple[int, int],
) -> float:
    """Exact unless a product's lot touches the other lot, which is rare and costs only time."""
    return (
        lots.conflicts[first]
        + lots.conflicts[second]
        + flow_price(rules, tally, weights, lots.flows, (first, second), pair)
        + budget_price(rules, tally, weights, SPLITS, lots.splits[first] + lots.splits[second])
        + budget_price(rules, tally, weights, CHANGES, lots.changes[first] + lots.changes[second])
    )


@step
def _trade(
    rules: Rules,
    tally: Tally,
    conflicts: Conflicts,
    suspects: Suspects,
    lots: Lots,
    lot: int,
    pair: tuple[int, int],
) -> None:
    point, product = lots.seed[lot], lots.product[lot]
    size, products = 1, 1 << product
    lots.chain.points[0] = point
    if product == _WHOLE_CHAIN:
        size, products = grow_chain(rules, tally, conflicts, lots.chain, point, pair), -1
    for link in range(size):
        point = lots.chain.points[link]
        given = products & tally.serves[point, pair[1]], products & tally.serves[point, pair[0]]
        for side in range(2):
            if given[side] and may_give(rules, point, given[side], pair[side]):
                watched_move(rules, tally, conflicts, suspects, point, given[side], pair[side])
