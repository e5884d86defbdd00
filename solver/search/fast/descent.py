"""One attempt to keep every rule at one target distance."""

import numpy as np

from solver.common.arrays import Floats, Ints
from solver.geometry.graph import Graph
from solver.model.paper_settings import PAPER_RULES
from solver.model.problem import Problem
from solver.model.violations import BAND_RULES
from solver.search.fast.construction import construct
from solver.search.fast.state import FRESH_EDGE, conflicting, conflicts_of, new_weights
from solver.search.fast.tabu import new_memory, tabu_search
from solver.search.randomness import new_stream
from solver.search.tally import CHANGES, SPLITS, Rules, heaviness, tally_of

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
        self.weights.budget[SPLITS] += _BAND_WEIGHT * heaviness(rules).max()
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
        return float(self._penalties.sum())

    def advance(self, most: int = LONGEST_SLICE) -> int:
        """Searches for one slice and returns its iterations. Slices start short, so that even a
        run of milliseconds has a history, and stay short enough to answer a stop."""
        before = self.iterations
        state = self.rules, self.tally, self.conflicts, self.weights, self.memory, self.stream
        self.solved = tabu_search(*state, min(max(_SHORTEST_SLICE, before), most))
        self._penalties = self._measure_penalties()
        if self.violations < _PROGRESS * self._lowest:
            self._lowest, self._progressed = self.violations, self.iterations
        return self.iterations - before

    def is_over(self, patience: float) -> bool:
        """Solved, or without progress for `patience` iterations plus those that progress took."""
        return self.solved or self.iterations >= 2 * self._progressed + patience

    def _measure_penalties(self) -> Floats:
        """In points: conflicts, then each measure's bands, then each budget."""
        suspects = self.memory.suspects.rules[: self.memory.suspects.size[0]]
        conflicts = conflicting(self.conflicts, self.tally, suspects[suspects < len(self.plan)])
        outside = np.maximum(self.rules.least - self.tally.held, self.tally.held - self.rules.most)
        bands = np.maximum(outside, 0).sum(axis=1) * self.weights.base / _BAND_WEIGHT
        return np.r_[conflicts.sum(), bands, np.maximum(self.tally.used - self.rules.budget, 0)]

    def by_kind(self, problem: Problem) -> tuple[dict[str, float], dict[str, float]]:
        """For each kind of rule: how far it is missed, in points, and its highest weight, as a
        multiple of the first."""
        kinds = [*(BAND_RULES[one.tolerance] for one in problem.measures), "splits", "changes"]
        bands = self.weights.band.max(axis=(1, 2)) / self.weights.base
        raised = np.r_[bands, self.weights.budget / self._first_budget_weights].tolist()
        penalties, weights = dict.fromkeys(PAPER_RULES, 0.0), dict.fromkeys(PAPER_RULES, 1.0)
        for kind, missed, weight in zip(kinds, self._penalties[1:].tolist(), raised, strict=True):
            if kind != "changes" or self.rules.budget[CHANGES] < len(self.plan):
                penalties[kind] = penalties.get(kind, 0) + missed
                weights[kind] = max(weights.get(kind, 1), weight)
        return {"conflicts": float(self._penalties[0]), **penalties}, weights

    def knot(self) -> int | None:
        """The point whose conflict was hardest to undo, if any was hard."""
        weight = self.conflicts.weight
        if weight.max(initial=FRESH_EDGE) == FRESH_EDGE:
            return None
        return int(self.conflicts.neighbour[weight.argmax()])
