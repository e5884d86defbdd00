"""The tabu search's state, from one plan that is near its bands to one that keeps every rule."""

import numpy as np

from solver.common.arrays import Floats, Ints
from solver.geometry.graph import Graph
from solver.search.fast.conflicts import FRESH, conflicts_of
from solver.search.fast.oscillation import new_weights
from solver.search.fast.suspects import POINTS
from solver.search.fast.tabu import new_memory, tabu_search
from solver.search.randomness import Stream
from solver.search.tally import SPLITS, Rules, heaviness, tally_of

_BAND_WEIGHT = 0.1
"""Per average point. Low, so that balance is first sought without evicting anyone."""
_SPLIT_COST, _CHANGE_COST = 0.05, 0.15


class Landing:
    def __init__(self, rules: Rules, graph: Graph, plan: Ints, hold: Floats) -> None:
        """`hold` is what evicting each point cost in the auction. Here it is dearer still, because
        this search cannot pack a tight territory again."""
        self._rules, self.tally = rules, tally_of(rules, plan)
        self.conflicts = conflicts_of(
            graph, self.tally, np.ceil(FRESH * np.clip(hold, 1, 1000) ** 1.5)
        )
        self._weights = new_weights(rules, _BAND_WEIGHT, (_SPLIT_COST, _CHANGE_COST))
        # Else a heavy point's worth would be mended by splitting dozens of light ones.
        self._weights.budget[SPLITS] += _BAND_WEIGHT * heaviness(rules).max()
        self._first_budget_weights = self._weights.budget.copy()
        self._memory = new_memory(rules, self.tally, self.conflicts)

    @property
    def evicted(self) -> int:
        return int(self._memory.suspects.size[POINTS])

    @property
    def raised(self) -> Floats:
        """Each measure's highest weight and then each budget's, as a multiple of the first."""
        bands = self._weights.band.max(axis=(1, 2)) / self._weights.base
        return np.concatenate([bands, self._weights.budget / self._first_budget_weights])

    def advance(self, stream: Stream, most: int) -> int:
        """Returns the iterations made, which are fewer once every rule holds."""
        state = self._rules, self.tally, self.conflicts, self._weights, self._memory
        return tabu_search(*state, stream, most)
