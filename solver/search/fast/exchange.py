"""Move B, widened: two companies trade up to two lots at once.

A lot is a Kempe chain or one product of one point. When a band is narrower than a point, no
single move lands in it, but among the hundreds of pairs of a few dozen lots one usually does.
"""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Floats, Ints
from solver.kernels import index, inlined, step
from solver.search.fast.chains import (
    Chain,
    add_flow,
    clear_flow,
    flip_chain,
    grow_chain,
    measure_chain,
    new_chain,
)
from solver.search.fast.pricing import band_price, budget_price, conflict_price, flow_price
from solver.search.fast.state import Conflicts, Weights, move
from solver.search.fast.suspects import Suspects, suspect_company, suspect_conflicts
from solver.search.moves import changes_change, may_give, split_change
from solver.search.randomness import Stream, random_below
from solver.search.tally import CHANGES, SPLITS, Rules, Tally

_LOTS = 24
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
    flow: Floats
    """(lots + 1, products, measures); the last row is room for a sum."""
    chain: Chain


def new_lots(tally: Tally) -> Lots:
    seed, product, conflicts, splits, changes = np.zeros((5, _LOTS), dtype=np.int64)
    flow = np.zeros((_LOTS + 1, *tally.held.shape[:2]))
    return Lots(seed, product, conflicts, splits, changes, flow, new_chain(tally))


@step
def exchange(
    rules: Rules,
    tally: Tally,
    conflicts: Conflicts,
    weights: Weights,
    suspects: Suspects,
    lots: Lots,
    stream: Stream,
    band: tuple[int, int, int],
    partner: int,
) -> float:
    """Makes the best trade that helps a broken band, if one lowers the cost. Returns its price."""
    product, measure, company = band
    pair = company, partner
    count = _collect_lots(rules, tally, conflicts, lots, stream, product, pair)
    best_price, best = -1e-9, (_NOTHING, _NOTHING)
    for first in range(count):
        for second in range(first + 1, count):
            gain = lots.flow[first, product, measure] + lots.flow[second, product, measure]
            if band_price(rules, tally, weights, band, -gain) >= 0:
                continue
            price = _price_pair(rules, tally, weights, lots, first, second, pair)
            if price < best_price:
                best_price, best = price, (first, second)
    if best[1] == _NOTHING:
        return 0.0
    # A chain is grown again to be traded, so it goes before a product can reshape it.
    for lot in best if lots.product[best[0]] == _WHOLE_CHAIN else (best[1], best[0]):
        if lot != _NOTHING:
            _trade(rules, tally, conflicts, suspects, lots, lot, pair)
    for company in pair:
        suspect_company(rules, tally, suspects, company)
    return best_price


@inlined
def _collect_lots(
    rules: Rules,
    tally: Tally,
    conflicts: Conflicts,
    lots: Lots,
    stream: Stream,
    product: int,
    pair: tuple[int, int],
) -> int:
    points, products = tally.company.shape
    chain, offset = lots.chain, random_below(stream, points)
    earlier_chains = chain.number[0]
    count = 1
    for scanned in range(points):
        point = offset + scanned - (points if offset + scanned >= points else 0)
        giver = index(tally.company[point, product])
        if (giver != pair[0] and giver != pair[1]) or chain.seen[point] > earlier_chains:
            continue
        taker, flow = pair[0] + pair[1] - giver, lots.flow[count]
        lots.seed[count] = point
        if products > 1 and random_below(stream, 2):
            if not may_give(rules, point, 1 << product, taker):
                continue
            clear_flow(flow)
            add_flow(rules, flow, point, product, 1 if giver == pair[0] else -1)
            lots.product[count] = product
            lots.conflicts[count] = conflict_price(conflicts, tally, point, 1 << product, taker)
            lots.splits[count] = split_change(tally, point, 1 << product, taker)
            lots.changes[count] = changes_change(rules, tally, point, 1 << product, taker)
        else:
            size = grow_chain(rules, tally, conflicts, chain, point, pair)
            if not size:
                continue
            lots.product[count], lots.conflicts[count], lots.splits[count] = _WHOLE_CHAIN, 0, 0
            lots.changes[count] = measure_chain(rules, tally, chain, size, pair, flow)
        count += 1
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
    flow = lots.flow[_LOTS]
    for product in range(flow.shape[0]):
        for measure in range(flow.shape[1]):
            flow[product, measure] = (
                lots.flow[first, product, measure] + lots.flow[second, product, measure]
            )
    return (
        lots.conflicts[first]
        + lots.conflicts[second]
        + flow_price(rules, tally, weights, flow, pair[0], pair[1])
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
    if product == _WHOLE_CHAIN:
        size = grow_chain(rules, tally, conflicts, lots.chain, point, pair)
        flip_chain(rules, tally, conflicts, lots.chain, size, pair)
        return
    taker = pair[0] + pair[1] - tally.company[point, product]
    if may_give(rules, point, 1 << product, taker):
        move(rules, tally, conflicts, point, 1 << product, taker)
        suspect_conflicts(tally, conflicts, suspects, point, taker)
