"""The tabu search that drives the weighted violations at one target distance to zero.

It keeps the paper's memory, moves and self-adjusting penalties, but each iteration looks only at
the moves that could mend one broken rule, so its cost does not grow with the number of points.
"""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Floats, Ints
from solver.kernels import index, inlined, kernel, step
from solver.search.fast.candidates import Candidates, list_candidates, new_candidates
from solver.search.fast.exchange import Lots, exchange, new_lots
from solver.search.fast.oscillation import raise_weight, relax_weights
from solver.search.fast.pricing import conflict_price, rules_price
from solver.search.fast.state import Conflicts, Weights
from solver.search.fast.suspects import (
    NO_RULE,
    Suspects,
    band_of,
    draw_broken_rule,
    first_band_rule,
    first_budget_rule,
    suspects_of,
    watched_move,
)
from solver.search.moves import includes, may_give
from solver.search.randomness import Stream, random_below, random_fraction
from solver.search.tally import Rules, Tally

SHORTEST_TENURE, LONGEST_TENURE = 5, 15
_RELAX_EVERY = 100
_NO_MOVE = -1
_TIE_BREAK = 1e-6


class Memory(NamedTuple):
    tabu_until: Ints
    """(points, companies): the iteration from which the point may return to the company."""
    iteration: Ints
    """One counter."""
    above_best: Floats
    """One figure: how far the cost lies above the lowest seen."""
    suspects: Suspects
    candidates: Candidates
    lots: Lots


def new_memory(rules: Rules, tally: Tally, conflicts: Conflicts) -> Memory:
    return Memory(
        tabu_until=np.zeros(tally.serves.shape, dtype=np.int32),
        iteration=np.zeros(1, dtype=np.int64),
        above_best=np.zeros(1),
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
) -> bool:
    """Returns whether every rule holds."""
    last = memory.iteration[0] + iterations
    while True:
        rule = draw_broken_rule(rules, tally, conflicts, memory.suspects, stream)
        if rule == NO_RULE or memory.iteration[0] == last:
            return rule == NO_RULE
        memory.iteration[0] += 1
        if memory.iteration[0] % _RELAX_EVERY == 0:
            relax_weights(weights)
        list_candidates(rules, tally, conflicts, memory.candidates, stream, rule)
        chosen, price = _best_admissible(rules, tally, conflicts, weights, memory, stream)
        if price >= 0:
            saving = _try_exchange(rules, tally, conflicts, weights, memory, stream, rule)
            if saving:
                memory.above_best[0] = max(0.0, memory.above_best[0] - saving)
                continue
            memory.above_best[0] += raise_weight(rules, tally, conflicts, weights, rule)
        if price <= _TIE_BREAK:
            _make_move(rules, tally, conflicts, memory, stream, chosen)
            memory.above_best[0] = max(0.0, memory.above_best[0] + price)


@inlined
def _best_admissible(
    rules: Rules,
    tally: Tally,
    conflicts: Conflicts,
    weights: Weights,
    memory: Memory,
    stream: Stream,
) -> tuple[int, float]:
    """The cheapest candidate that is not tabu, or that aspires: it leads to the lowest cost yet."""
    moves = memory.candidates.moves
    chosen, lowest = _NO_MOVE, np.inf
    for row in range(memory.candidates.size[0]):
        point, products, taker = moves[row, 0], moves[row, 1], moves[row, 2]
        if not may_give(rules, point, products, taker):
            continue
        price = rules_price(rules, tally, weights, point, products, taker)
        price += conflict_price(conflicts, tally, point, products, taker)
        price += _TIE_BREAK * random_fraction(stream)
        if price < lowest and (
            memory.tabu_until[point, taker] <= memory.iteration[0] or price < -memory.above_best[0]
        ):
            chosen, lowest = row, price
    return chosen, lowest


@step
def _make_move(
    rules: Rules, tally: Tally, conflicts: Conflicts, memory: Memory, stream: Stream, row: int
) -> None:
    moves = memory.candidates.moves
    point, products, taker = moves[row, 0], moves[row, 1], moves[row, 2]
    tenure = SHORTEST_TENURE + random_below(stream, LONGEST_TENURE - SHORTEST_TENURE + 1)
    for product in range(tally.company.shape[1]):
        giver = index(tally.company[point, product])
        if includes(products, product) and giver != taker:
            memory.tabu_until[point, giver] = memory.iteration[0] + tenure + 1
    watched_move(rules, tally, conflicts, memory.suspects, point, products, taker)


@inlined
def _try_exchange(
    rules: Rules,
    tally: Tally,
    conflicts: Conflicts,
    weights: Weights,
    memory: Memory,
    stream: Stream,
    rule: int,
) -> float:
    """Move B, for a broken band. Returns what it saved."""
    if not first_band_rule(tally) <= rule < first_budget_rule(tally):
        return 0.0
    band = band_of(tally, rule)
    partner = _trading_partner(rules, tally, stream, band)
    return -exchange(
        rules, tally, conflicts, weights, memory.suspects, memory.lots, stream, band, partner
    )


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
