"""The tabu search's loop, its tabu list and its aspiration rule.

It keeps the moves, the memory and the self-adjusting penalties of the paper's search, but each
iteration looks only at moves that could mend one violation, as in min-conflicts (Minton and others,
1992), so its cost does not grow with the number of points. A move may eject the taker's points
nearby. These then move on before any other violation is looked at.

To add a move: a new way to relocate one point is a row in `relocate.py`; anything larger is a
neighbourhood beside `exchange.py`, called from `_leave_local_minimum`.
"""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Floats, Ints
from solver.geometry.graph import Graph
from solver.kernels import inlined, kernel
from solver.search.conflicts import FIRST_WEIGHT, Conflicts, conflict_cost, conflicts_of
from solver.search.moves import includes, may_give
from solver.search.randomness import Stream, random_below, random_fraction
from solver.search.tabu.exchange import Items, exchange, new_items
from solver.search.tabu.penalties import (
    Weights,
    fade_weights,
    move_cost,
    new_weights,
    raise_band_weight,
    raise_budget_weight,
)
from solver.search.tabu.relocate import Candidates, list_candidates, new_candidates
from solver.search.tabu.violations import (
    BUDGET,
    CONFLICT,
    NO_VIOLATION,
    Watchlist,
    band_of,
    listed_points,
    make_move,
    pick_violation,
    total_violation,
    watchlist_of,
)
from solver.search.tally import SPLITS, Rules, Tally, heaviness, tally_of

SHORTEST_TENURE, LONGEST_TENURE = 5, 15
_FADE_EVERY = 100
_TIE_BREAK = 1e-6
_BAND_WEIGHT = 0.1
"""Per average point. Low, so that balance is first sought without ejecting anything."""
SPLIT_COST, _CHANGE_COST = 0.05, 0.15


class Memory(NamedTuple):
    tabu_until: Ints
    """(points, companies): the iteration from which the point may return to the company."""
    iterations: Ints
    """Two counters: all iterations, and those that were spent on bands and budgets."""
    fixed_weights: Weights
    """For comparing plans across iterations, which the changing weights cannot do."""
    least_violation: Floats
    """One number: the lowest total of any plan without conflicts so far, at the fixed weights."""
    watchlist: Watchlist
    candidates: Candidates
    items: Items


class TabuSearch:
    def __init__(self, rules: Rules, graph: Graph, plan: Ints, ejection_costs: Floats) -> None:
        """`ejection_costs` are multiples of an average point's. They are high in a full territory,
        which this search cannot pack again once it has opened it."""
        self._rules, self.tally = rules, tally_of(rules, plan)
        point_weights = np.ceil(FIRST_WEIGHT * np.clip(ejection_costs, 1, 1000))
        self.conflicts = conflicts_of(graph, self.tally, point_weights)
        self.weights = new_weights(rules, _BAND_WEIGHT, (SPLIT_COST, _CHANGE_COST))
        # Else the amount of one heavy point would be made up by splitting dozens of light ones.
        self.weights.budget[SPLITS] += _BAND_WEIGHT * heaviness(rules).max()
        self._first_budget_weights = self.weights.budget.copy()
        self.memory = Memory(
            tabu_until=np.zeros(self.tally.serves.shape, dtype=np.int32),
            iterations=np.zeros(2, dtype=np.int64),
            fixed_weights=new_weights(rules, 1.0),
            least_violation=np.full(1, np.inf),
            watchlist=watchlist_of(rules, self.tally, self.conflicts),
            candidates=new_candidates(),
            items=new_items(rules, self.tally),
        )

    @property
    def ejected(self) -> int:
        """The points that may still be in conflict."""
        return int(listed_points(self.memory.watchlist))

    @property
    def relative_weights(self) -> Floats:
        """Each measure's highest weight and then each budget's, as a multiple of the first."""
        bands = self.weights.band.max(axis=(1, 2)) / self.weights.base
        return np.concatenate([bands, self.weights.budget / self._first_budget_weights])

    def advance(self, stream: Stream, iterations: int) -> int:
        """Returns the iterations made, which are fewer once every rule holds."""
        state = self._rules, self.tally, self.conflicts, self.weights, self.memory
        return _search(*state, stream, iterations)


@kernel
def _search(
    rules: Rules,
    tally: Tally,
    conflicts: Conflicts,
    weights: Weights,
    memory: Memory,
    stream: Stream,
    iterations: int,
) -> int:
    moves, first = memory.candidates.moves, memory.iterations[0]
    while True:
        kind, _ = violation = pick_violation(rules, tally, conflicts, memory.watchlist, stream)
        if kind == NO_VIOLATION or memory.iterations[0] == first + iterations:
            return memory.iterations[0] - first
        memory.iterations[0] += 1
        list_candidates(rules, tally, conflicts, memory.candidates, stream, violation)
        row, cost = best_move(rules, tally, conflicts, weights, memory, stream, kind == CONFLICT)
        if kind != CONFLICT:
            memory.iterations[1] += 1
            if memory.iterations[1] % (_FADE_EVERY + tally.held.size // 32) == 0:
                fade_weights(weights)
            traded = cost >= 0 and _leave_local_minimum(
                rules, tally, conflicts, weights, memory, stream, violation
            )
            if traded or cost > _TIE_BREAK:
                continue
        point, products, taker = moves[row, 0], moves[row, 1], moves[row, 2]
        make_tabu(tally, memory, stream, point, products)
        make_move(rules, tally, conflicts, memory.watchlist, point, products, taker)


@inlined
def best_move(
    rules: Rules,
    tally: Tally,
    conflicts: Conflicts,
    weights: Weights,
    memory: Memory,
    stream: Stream,
    is_ejected: bool,
) -> tuple[int, float]:
    """The row of the cheapest admissible candidate, and its cost.

    A tabu move is admissible if it leads to a plan with less violation than any so far: the
    aspiration rule. An ejected point must move, so nothing is tabu for it.
    """
    moves, fixed, aspiration = memory.candidates.moves, memory.fixed_weights, 0.0
    if not is_ejected:
        violation = total_violation(rules, tally, fixed, memory.watchlist)
        memory.least_violation[0] = min(memory.least_violation[0], violation)
        aspiration = memory.least_violation[0] - violation - _TIE_BREAK
    chosen, lowest = 0, np.inf
    for row in range(memory.candidates.size[0]):
        point, products, taker = moves[row, 0], moves[row, 1], moves[row, 2]
        if not may_give(rules, point, products, taker):
            continue
        ejecting = conflict_cost(conflicts, tally, point, products, taker)
        is_tabu = not is_ejected and memory.tabu_until[point, taker] > memory.iterations[0]
        if is_tabu and (
            ejecting > 0 or move_cost(rules, tally, fixed, point, products, taker) >= aspiration
        ):
            continue
        cost = move_cost(rules, tally, weights, point, products, taker) + ejecting
        cost += _TIE_BREAK * random_fraction(stream)
        if cost < lowest:
            chosen, lowest = row, cost
    return chosen, lowest


@inlined
def make_tabu(tally: Tally, memory: Memory, stream: Stream, point: int, products: int) -> None:
    """Forbids the point's return to the companies that it is about to leave."""
    tenure = SHORTEST_TENURE + random_below(stream, LONGEST_TENURE - SHORTEST_TENURE + 1)
    for product in range(tally.company.shape[1]):
        if includes(products, product):
            giver = tally.company[point, product]
            memory.tabu_until[point, giver] = memory.iterations[0] + tenure + 1


@inlined
def _leave_local_minimum(
    rules: Rules,
    tally: Tally,
    conflicts: Conflicts,
    weights: Weights,
    memory: Memory,
    stream: Stream,
    violation: tuple[int, int],
) -> bool:
    """When no relocation helps: makes an exchange and says so, or raises the rule's weight."""
    kind, number = violation
    if kind == BUDGET:
        raise_budget_weight(weights, number)
        return False
    band = band_of(tally, number)
    if exchange(rules, tally, conflicts, weights, memory.watchlist, memory.items, stream, band):
        return True
    raise_band_weight(rules, tally, weights, band)
    return False
