"""The exchange neighbourhood, which widens the paper's move B: two companies trade up to two items.

An item is a Kempe chain, or one product of one point. When a band is narrower than a point, no
single move ends inside it, but among the hundreds of pairs of a few dozen items one usually does.
"""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Ints
from solver.kernels import index, inlined, step
from solver.search.conflicts import Conflicts, conflict_cost
from solver.search.moves import changes_change, may_give, moves_without_change, split_change
from solver.search.randomness import Stream, next_in_walk, random_below
from solver.search.tabu.kempe import Chain, grow_chain, measure_chain, new_chain
from solver.search.tabu.penalties import (
    Transfers,
    Weights,
    add_transfer,
    band_cost,
    budget_cost,
    clear_transfer,
    new_transfers,
    transfers_cost,
)
from solver.search.tabu.violations import Watchlist, make_move
from solver.search.tally import CHANGES, SPLITS, Rules, Tally

_RANDOM_ITEMS, _FITTING_ITEMS = 18, 8
_DRAWS = 50
"""For each company."""
_WHOLE_CHAIN = -1
_NOTHING = 0
"""Item 0 is empty, so that single items are among the pairs."""


class Items(NamedTuple):
    """A sample of items, and what trading each would add."""

    point: Ints
    product: Ints
    """Or _WHOLE_CHAIN, for the chain that the point lies in."""
    conflicts: Ints
    splits: Ints
    changes: Ints
    transfers: Transfers
    chain: Chain


def new_items(rules: Rules, tally: Tally) -> Items:
    size = 1 + _RANDOM_ITEMS + _FITTING_ITEMS
    point, product, conflicts, splits, changes = np.zeros((5, size), dtype=np.int64)
    transfers = new_transfers(rules, size)
    return Items(point, product, conflicts, splits, changes, transfers, new_chain(tally))


@step
def exchange(
    rules: Rules,
    tally: Tally,
    conflicts: Conflicts,
    weights: Weights,
    watchlist: Watchlist,
    items: Items,
    stream: Stream,
    band: tuple[int, int],
) -> bool:
    """Makes the best trade that helps a violated band, if one lowers the cost."""
    measure, company = band
    pair = company, _choose_partner(rules, tally, stream, band)
    count = _sample_items(rules, tally, conflicts, items, stream, measure, pair)
    lowest, best = -1e-9, (_NOTHING, _NOTHING)
    for first in range(count):
        for second in range(first + 1, count):
            given = items.transfers.amount[first, measure] + items.transfers.amount[second, measure]
            if band_cost(rules, tally, weights, band, -given) >= 0:
                continue
            cost = _trade_cost(rules, tally, weights, items, first, second, pair)
            if cost < lowest:
                lowest, best = cost, (first, second)
    if best[1] == _NOTHING:
        return False
    # A chain is grown again to be traded, so it goes before a product can reshape it.
    for item in best if items.product[best[0]] == _WHOLE_CHAIN else (best[1], best[0]):
        if item != _NOTHING:
            _trade(rules, tally, conflicts, watchlist, items, item, pair)
    return True


@inlined
def _choose_partner(rules: Rules, tally: Tally, stream: Stream, band: tuple[int, int]) -> int:
    """Of a few other companies, the one furthest to the other side of its band."""
    measure, company = band
    companies = tally.held.shape[1]
    direction = 1.0 if tally.held[band] < rules.least[band] else -1.0
    partner, furthest = company, -np.inf
    for _ in range(1 + random_below(stream, 4)):
        other = (company + 1 + random_below(stream, companies - 1)) % companies
        theirs = measure, other
        surplus = direction * (2 * tally.held[theirs] - rules.least[theirs] - rules.most[theirs])
        if surplus > furthest:
            partner, furthest = other, surplus
    return partner


@inlined
def _sample_items(
    rules: Rules,
    tally: Tally,
    conflicts: Conflicts,
    items: Items,
    stream: Stream,
    measure: int,
    pair: tuple[int, int],
) -> int:
    """Random points of the measure, evenly from both companies, and then points that would bring
    the first company to the middle of its band together with one of those. Returns how many.
    If no more points may change, every other sample is from those that need no further change."""
    first = rules.first_member[measure]
    size, product = rules.first_member[measure + 1] - first, rules.product[measure]
    earlier_chains, draws = items.chain.number[0], _DRAWS * tally.serves.shape[1]
    count, from_first = 1, 0
    is_capped = tally.used[CHANGES] >= rules.budget[CHANGES] and random_below(stream, 2) == 0
    place, stride = random_below(stream, size), random_below(stream, size) | 1
    for _ in range(min(size, draws)):
        place = next_in_walk(place, stride, size)
        point = index(rules.members[first + place])
        side = int(tally.company[point, product] == pair[1])
        if tally.company[point, product] != pair[side] or items.chain.seen[point] > earlier_chains:
            continue
        if is_capped and not moves_without_change(rules, tally, point, product):
            continue
        if (count - 1 - from_first if side else from_first) == _RANDOM_ITEMS // 2:
            continue
        if _add_item(rules, tally, conflicts, items, stream, count, (point, product), pair):
            count, from_first = count + 1, from_first + (side == 0)
            if count > _RANDOM_ITEMS:
                break
    band, sampled = (measure, pair[0]), count
    surplus = tally.held[band] - (rules.least[band] + rules.most[band]) / 2
    for _ in range(_FITTING_ITEMS):
        rest = surplus - items.transfers.amount[random_below(stream, sampled), measure]
        point = _nearest_in_amount(rules, tally, measure, pair[int(rest < 0)], abs(rest), draws)
        if point >= 0 and items.chain.seen[point] <= earlier_chains:
            count += _add_item(
                rules, tally, conflicts, items, stream, count, (point, product), pair
            )
    return count


@inlined
def _nearest_in_amount(
    rules: Rules, tally: Tally, measure: int, company: int, amount: float, most: int
) -> int:
    """The company's point that ranks nearest to this amount, or −1 if none is among `most`."""
    first, last = rules.first_member[measure], rules.first_member[measure + 1]
    product, layer = rules.product[measure], 0
    while first < last and rules.measure[rules.members[first], product, layer] != measure:
        layer += 1
    low, high = first, last
    while low < high:
        middle = (low + high) // 2
        if rules.amount[rules.members[middle], product, layer] > amount:
            low = middle + 1
        else:
            high = middle
    for tried in range(min(most, 2 * (last - first))):
        rank = low + tried // 2 if tried % 2 == 0 else low - 1 - tried // 2
        if first <= rank < last and tally.company[rules.members[rank], product] == company:
            return index(rules.members[rank])
    return -1


@step
def _add_item(
    rules: Rules,
    tally: Tally,
    conflicts: Conflicts,
    items: Items,
    stream: Stream,
    item: int,
    cell: tuple[int, int],
    pair: tuple[int, int],
) -> bool:
    """Prices this product of this point, or else the point's chain. False if it may not move."""
    (point, product), chain = cell, items.chain
    side = int(tally.company[cell] == pair[1])
    taker = pair[1 - side]
    chain.number[0] += 1
    chain.seen[point], items.point[item] = chain.number[0], point
    if tally.company.shape[1] > 1 and random_below(stream, 2):
        clear_transfer(items.transfers, item)
        add_transfer(rules, items.transfers, item, point, product, -1.0 if side else 1.0)
        items.product[item] = product
        items.conflicts[item] = conflict_cost(conflicts, tally, point, 1 << product, taker)
        items.splits[item] = split_change(rules, tally, point, 1 << product, taker)
        items.changes[item] = changes_change(rules, tally, point, 1 << product, taker)
        return may_give(rules, point, 1 << product, taker)
    links = grow_chain(rules, tally, conflicts, chain, point, pair)
    items.changes[item] = measure_chain(rules, tally, chain, links, pair, items.transfers, item)
    items.product[item], items.conflicts[item], items.splits[item] = _WHOLE_CHAIN, 0, 0
    return links > 0


@inlined
def _trade_cost(
    rules: Rules,
    tally: Tally,
    weights: Weights,
    items: Items,
    first: int,
    second: int,
    pair: tuple[int, int],
) -> float:
    """Exact unless a single product is next to the other item, which is rare and harmless."""
    return (
        items.conflicts[first]
        + items.conflicts[second]
        + transfers_cost(rules, tally, weights, items.transfers, (first, second), pair)
        + budget_cost(rules, tally, weights, SPLITS, items.splits[first] + items.splits[second])
        + budget_cost(rules, tally, weights, CHANGES, items.changes[first] + items.changes[second])
    )


@step
def _trade(
    rules: Rules,
    tally: Tally,
    conflicts: Conflicts,
    watchlist: Watchlist,
    items: Items,
    item: int,
    pair: tuple[int, int],
) -> None:
    point, product = items.point[item], items.product[item]
    size, products = 1, 1 << product
    items.chain.points[0] = point
    if product == _WHOLE_CHAIN:
        size, products = grow_chain(rules, tally, conflicts, items.chain, point, pair), -1
    for link in range(size):
        point = items.chain.points[link]
        given = products & tally.serves[point, pair[1]], products & tally.serves[point, pair[0]]
        for side in range(2):
            if given[side] and may_give(rules, point, given[side], pair[side]):
                make_move(rules, tally, conflicts, watchlist, point, given[side], pair[side])
