"""The tabu search that lands a plan inside its bands and budgets, at one target distance.

It keeps the paper's memory, moves and self-adjusting penalties, but each iteration looks only at
the moves that could mend one broken rule, so its cost does not grow with the number of points.
A move may evict the taker's points nearby. These must then move on, before any other rule's turn.
"""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Ints
from solver.kernels import inlined, kernel
from solver.search.fast.candidates import Candidates, list_candidates, new_candidates
from solver.search.fast.conflicts import Conflicts, conflict_price
from solver.search.fast.exchange import Lots, exchange, new_lots
from solver.search.fast.oscillation import Weights, raise_weight, relax_weights
from solver.search.fast.pricing import rules_price
from solver.search.fast.suspects import (
    NO_SUSPECT,
    POINTS,
    Suspects,
    band_of,
    draw,
    first_budget_rule,
    suspects_of,
    watched_move,
)
from solver.search.moves import includes, may_give
from solver.search.randomness import Stream, random_below, random_fraction
from solver.search.tally import Rules, Tally

SHORTEST_TENURE, LONGEST_TENURE = 5, 15
_RELAX_EVERY = 100
_TIE_BREAK = 1e-6


class Memory(NamedTuple):
    tabu_until: Ints
    """(points, companies): the iteration from which the point may return to the company."""
    clocks: Ints
    """The iterations so far, and those among them that were spent on bands and budgets."""
    suspects: Suspects
    candidates: Candidates
    lots: Lots


def new_memory(rules: Rules, tally: Tally, conflicts: Conflicts) -> Memory:
    return Memory(
        tabu_until=np.zeros(tally.serves.shape, dtype=np.int32),
        clocks=np.zeros(2, dtype=np.int64),
        suspects=suspects_of(rules, tally, conflicts),
        candidates=new_candidates(),
        lots=new_lots(rules, tally),
    )


@kernel
def tabu_search(
    rules: Rules,
    tally: Tally,
    conflicts: Conflicts,
    weights: Weights,
    memory: Memory,
    stream: Stream,
    iterations: int,
) -> int:
    """Returns the iterations made, which are fewer once every rule holds."""
    suspects, moves = memory.suspects, memory.candidates.moves
    first = memory.clocks[0]
    while True:
        rule, kind = suspect = draw(rules, tally, conflicts, suspects, stream)
        if rule == NO_SUSPECT or memory.clocks[0] == first + iterations:
            return memory.clocks[0] - first
        memory.clocks[0] += 1
        list_candidates(rules, tally, conflicts, memory.candidates, stream, suspect)
        row, price = _best_move(rules, tally, conflicts, weights, memory, stream, kind == POINTS)
        if kind != POINTS:
            memory.clocks[1] += 1
            if memory.clocks[1] % (_RELAX_EVERY + tally.held.size // 32) == 0:
                relax_weights(weights)
            if price >= 0:
                if rule < first_budget_rule(tally):
                    band = band_of(tally, rule)
                    partner = _trading_partner(rules, tally, stream, band)
                    if exchange(
                        rules,
                        tally,
                        conflicts,
                        weights,
                        suspects,
                        memory.lots,
                        stream,
                        band,
                        partner,
                    ):
                        continue
                raise_weight(rules, tally, weights, rule)
            if price > _TIE_BREAK:
                continue
        point, products, taker = moves[row, 0], moves[row, 1], moves[row, 2]
        _make_tabu(tally, memory, stream, point, products)
        watched_move(rules, tally, conflicts, suspects, point, products, taker)


@inlined
def _best_move(
    rules: Rules,
    tally: Tally,
    conflicts: Conflicts,
    weights: Weights,
    memory: Memory,
    stream: Stream,
    is_evicted: bool,
) -> tuple[int, float]:
    """The cheapest candidate that is allowed, and its price. An evicted point knows no tabu."""
    moves = memory.candidates.moves
    chosen, lowest = 0, np.inf
    for row in range(memory.candidates.size[0]):
        point, products, taker = moves[row, 0], moves[row, 1], moves[row, 2]
        is_tabu = memory.tabu_until[point, taker] > memory.clocks[0]
        if not may_give(rules, point, products, taker) or (is_tabu and not is_evicted):
            continue
        price = rules_price(rules, tally, weights, point, products, taker)
        price += conflict_price(conflicts, tally, point, products, taker)
        price += _TIE_BREAK * random_fraction(stream)
        if price < lowest:
            chosen, lowest = row, price
    return chosen, lowest


@inlined
def _make_tabu(tally: Tally, memory: Memory, stream: Stream, point: int, products: int) -> None:
    tenure = SHORTEST_TENURE + random_below(stream, LONGEST_TENURE - SHORTEST_TENURE + 1)
    for product in range(tally.company.shape[1]):
        if includes(products, product):
            memory.tabu_until[point, tally.company[point, product]] = memory.clocks[0] + tenure + 1


@inlined
def _trading_partner(rules: Rules, tally: Tally, stream: Stream, band: tuple[int, int]) -> int:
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
