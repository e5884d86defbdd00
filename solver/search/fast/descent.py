"""One attempt to keep every rule at one target distance."""

import numpy as np

from solver.common.arrays import Ints
from solver.geometry.graph import Graph
from solver.model.bands import USERS
from solver.search.fast.construction import construct
from solver.search.fast.state import FRESH_EDGE, band_excess, conflicts_of, new_weights
from solver.search.fast.tabu import new_memory, tabu_search
from solver.search.randomness import new_stream
from solver.search.tally import CHANGES, SPLITS, Rules, tally_of

_BAND_WEIGHT = 0.1
"""Per typical point. Low, so that conflicts are undone first and the bands bend around them."""
_SPLIT_COST, _CHANGE_COST = 0.05, 0.15
_SHORTEST_SLICE, LONGEST_SLICE = 8, 1024
_PROGRESS = 0.9
"""The violations must fall to this fraction of their lowest to count as progress."""


class Descent:
    def __init__(
        self, rules: Rules, graph: Graph, rng: np.random.Generator, start: Ints | None = None
    ) -> None:
        self.rules = rules
        self.tally = tally_of(rules, construct(rules, graph, rng, start))
        self.conflicts = conflicts_of(graph, self.tally)
        self.weights = new_weights(rules, _BAND_WEIGHT, (_SPLIT_COST, _CHANGE_COST))
        # Else a heavy point's worth of users would be mended by splitting dozens of light ones.
        self.weights.budget[SPLITS] += self.weights.base[USERS] * rules.users.max()
        self._first_budget_weights = self.weights.budget.copy()
        self.memory = new_memory(rules, self.tally, self.conflicts)
        self.stream = new_stream(rng)
        self._lowest, self._progressed = np.inf, 0
        self.advance(0)

    @property
    def plan(self) -> Ints:
        return self.tally.company

    @property
    def iterations(self) -> int:
        return int(self.memory.iteration[0])

    @property
    def violations(self) -> float:
        return sum(self.penalties.values())

    def advance(self, most: int = LONGEST_SLICE) -> int:
        """Searches for one slice and returns its iterations. Slices start short, so that even a
        run of milliseconds has a history, and stay short enough to answer a stop."""
        before = self.iterations
        state = self.rules, self.tally, self.conflicts, self.weights, self.memory, self.stream
        self.solved = tabu_search(*state, min(max(_SHORTEST_SLICE, before), most))
        self.penalties = self._measure_penalties()
        if self.violations < _PROGRESS * self._lowest:
            self._lowest, self._progressed = self.violations, self.iterations
        return self.iterations - before

    def is_over(self, patience: float) -> bool:
        """Solved, or without progress for `patience` iterations plus those that progress took."""
        return self.solved or self.iterations >= 2 * self._progressed + patience

    def _measure_penalties(self) -> dict[str, float]:
        """By kind of rule, in points."""
        suspects = self.memory.suspects.rules[: self.memory.suspects.size[0]]
        points = suspects[suspects < len(self.plan)]
        excess = band_excess(self.rules, self.tally)
        over = np.maximum(self.tally.used - self.rules.budget, 0)
        changes = {"changes": float(over[CHANGES])} if self._caps_changes else {}
        return {
            "conflicts": float(
                self.conflicts.near[points[:, None], self.plan[points]].any(1).sum()
            ),
            "users": float(excess[:, USERS].sum()),
            "quality": float(excess[:, USERS + 1 :].sum()),
            "splits": float(over[SPLITS]),
        } | changes

    def heaviest_weights(self) -> dict[str, float]:
        """By kind of rule, as multiples of where they start."""
        bands = self.weights.band.max(axis=(0, 2, 3)) / self.weights.base
        budgets = np.maximum(self.weights.budget / self._first_budget_weights, 1)
        changes = {"changes": float(budgets[CHANGES])} if self._caps_changes else {}
        return {
            "users": float(bands[USERS]),
            "quality": float(bands[USERS + 1 :].max(initial=1)),
            "splits": float(budgets[SPLITS]),
        } | changes

    def knot(self) -> int | None:
        """The point whose conflict was hardest to undo, if any was hard."""
        weight = self.conflicts.weight
        if weight.max(initial=FRESH_EDGE) == FRESH_EDGE:
            return None
        return int(self.conflicts.neighbour[weight.argmax()])

    @property
    def _caps_changes(self) -> bool:
        return bool(self.rules.budget[CHANGES] < len(self.plan))
