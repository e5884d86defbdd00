"""One attempt to keep every rule at one target distance."""

from collections.abc import Iterator

import numpy as np

from solver.model.arrays import Ints
from solver.model.bands import USERS
from solver.model.graph import Graph
from solver.search.fast.construction import construct
from solver.search.fast.state import band_excess, conflicts_of, new_weights
from solver.search.fast.tabu import new_memory, tabu_search
from solver.search.randomness import new_stream
from solver.search.tally import CHANGES, SPLITS, Rules, tally_of

_BAND_WEIGHT = 0.1
"""Per typical point. Low, so that conflicts are undone first and the bands bend around them."""
_SPLIT_COST, _CHANGE_COST = 0.01, 0.03
_SHORTEST_SLICE, _LONGEST_SLICE = 8, 1024
_PROGRESS = 0.95
"""The violations must fall to this fraction of their lowest to count as progress."""


class Descent:
    def __init__(
        self, rules: Rules, graph: Graph, rng: np.random.Generator, start: Ints | None = None
    ) -> None:
        self.rules = rules
        self.tally = tally_of(rules, construct(rules, graph, rng, start))
        self.conflicts = conflicts_of(graph, self.tally)
        self.weights = new_weights(rules, _BAND_WEIGHT, (_SPLIT_COST, _CHANGE_COST))
        self.memory = new_memory(rules, self.tally, self.conflicts)
        self.stream = new_stream(rng)
        self.solved = False
        self.advance(0)

    @property
    def plan(self) -> Ints:
        return self.tally.company

    @property
    def iterations(self) -> int:
        return int(self.memory.iteration[0])

    def advance(self, iterations: int) -> None:
        state = self.rules, self.tally, self.conflicts, self.weights, self.memory, self.stream
        self.solved = tabu_search(*state, iterations)

    def slices(self, patience: int, most: int | None = None) -> Iterator[dict[str, float]]:
        """Searches in short slices and yields the penalties around each, so that the caller can
        report or leave. Ends when solved, or after a stretch without progress of `patience`
        iterations and as many as that progress took."""
        lowest, progressed = np.inf, 0
        while True:
            penalties = self.penalties()
            yield penalties
            done, total = self.iterations, sum(penalties.values())
            if total < _PROGRESS * lowest:
                lowest, progressed = total, done
            if self.solved or done == most or done >= 2 * progressed + patience:
                return
            size = min(max(_SHORTEST_SLICE, done), _LONGEST_SLICE)
            self.advance(size if most is None else min(size, most - done))

    def penalties(self) -> dict[str, float]:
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
        budgets = np.maximum(self.weights.budget / _BAND_WEIGHT, 1)
        changes = {"changes": float(budgets[CHANGES])} if self._caps_changes else {}
        return {
            "users": float(bands[USERS]),
            "quality": float(bands[USERS + 1 :].max(initial=1)),
            "splits": float(budgets[SPLITS]),
        } | changes

    def knot(self) -> int | None:
        """The point whose conflict was hardest to undo, if any was hard."""
        weight = self.conflicts.weight
        if weight.max(initial=1) == 1:
            return None
        return int(self.conflicts.neighbour[weight.argmax()])

    @property
    def _caps_changes(self) -> bool:
        return bool(self.rules.budget[CHANGES] < len(self.plan))
