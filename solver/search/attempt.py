"""One attempt to keep every rule at one target distance.

The construction brings the plan near its bands, and the tabu search then tries to repair a copy of
it. If that stalls, the construction anneals the plan. The tabu search tries again whenever the plan
is near its bands, and for the last time once it has cooled.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable

import numpy as np

from solver.common.arrays import Ints
from solver.geometry.graph import Graph, no_edges
from solver.model.paper_settings import PAPER_RULES
from solver.model.problem import Problem
from solver.model.violations import BAND_RULES
from solver.search.construction import Construction
from solver.search.randomness import new_stream
from solver.search.tabu import TabuSearch
from solver.search.tally import CHANGES, Rules, Tally, outside_bands

_SHORTEST_SLICE, LONGEST_SLICE = 16, 512
"""The iterations of one call to a kernel."""
HIGHEST_CHANGE_PENALTY = 16.0
"""In the units of the construction's costs, in which a split costs about 1."""
_INSERTIONS_PER_ITERATION = 16
_FIRST_PATIENCE, _PATIENCE_GROWTH = 1000, 1.4
"""The iterations without improvement that end the construction's first turn."""
_TABU_PATIENCE, _LAST_PATIENCE = 600, 0.1
"""The same for the tabu search. Its last turn also gets this part of the attempt's patience."""
_NEAR_BANDS = 1 / 800
"""The tabu search gets its first turn once the bands are missed by this part of all points."""
_LEFT_FOR_TABU = 0.6
"""The tabu search gets turns only in this last part of the annealing."""
_IMPROVEMENT = 0.9
"""The violations must fall to this fraction of their lowest to count as an improvement."""


class NoImprovement:
    """A stopping rule: no improvement for some iterations, plus all that the last one took."""

    def __init__(self, iteration: int = 0) -> None:
        self.began = self._improved = iteration
        self._lowest = math.inf

    def record(self, violations: float, iteration: int) -> None:
        if violations < _IMPROVEMENT * self._lowest:
            self._lowest, self._improved = violations, iteration

    def is_reached(self, iteration: int, patience: float) -> bool:
        return iteration >= 2 * self._improved - self.began + patience


class Attempt:
    def __init__(
        self,
        rules: Rules,
        graph: Graph,
        rng: np.random.Generator,
        patience: int,
        start: Ints | Attempt | None = None,
        change_penalty: float = 0.0,
    ) -> None:
        """`patience` is the length of the annealing, in iterations. An attempt that cannot anneal,
        as its plan is incomplete or its changes are capped, ends after so many without improvement.

        Keeps what is allowed of `start`, or else of the previous plan. From another attempt it
        also takes what that has learnt, and a change penalty no higher than that one's.
        """
        self.rules, self._graph, self._rng, self._stream = rules, graph, rng, new_stream(rng)
        # The construction does not count changes, so where they are capped it only fills the gaps.
        self._reconstructs = bool(rules.budget[CHANGES] >= len(rules.previous))
        highest_penalty = start._change_penalty if isinstance(start, Attempt) else math.inf
        self._change_penalty: float = min(change_penalty, highest_penalty)
        self.patience, self.iterations, self.solved = patience, 0, False
        self._tabu: TabuSearch | None = None
        self._construct_from(start.plan if isinstance(start, Attempt) else start)
        if isinstance(start, Attempt):
            self._construction.learn_from(start._construction)
        self._overall = NoImprovement()
        self._first_patience: float = _FIRST_PATIENCE
        self._near_bands = _NEAR_BANDS * len(self.plan)
        self._has_begun_annealing, self._is_last_turn = False, not self._reconstructs

    @property
    def tally(self) -> Tally:
        return (self._tabu or self._construction).tally

    @property
    def plan(self) -> Ints:
        return self.tally.company

    @property
    def is_complete(self) -> bool:
        """Whether every point of the plan has its companies."""
        return self._tabu is not None or not self._construction.unassigned

    def run(self, next_slice: Callable[[], int | None]) -> bool:
        """Goes on until it is solved or has failed. Between slices, `next_slice` gives the most
        iterations for the next, or None to stop."""
        while (most := next_slice()) is not None and not (self.solved or self._has_failed()):
            self.advance(most)
        return self.solved

    def advance(self, most: int = LONGEST_SLICE) -> None:
        """One slice. Slices start short, so that even a run of milliseconds has a history, and
        stay short enough to answer a stop."""
        self._change_turns()
        so_far = self.iterations - (self._turn.began if self._tabu else 0)
        most = min(max(_SHORTEST_SLICE, so_far // 2), most, LONGEST_SLICE)
        if self._tabu:
            self.iterations += self._tabu.advance(self._stream, most)
        else:
            self.iterations += min(most, self._advance_construction(most))
        self._measure()
        for limit in (self._overall, self._turn):
            limit.record(float(self._violations.sum()), self.iterations)

    def _construct_from(self, start: Ints | None) -> None:
        self._construction = Construction(
            self.rules, self._graph, self._rng, start, self._change_penalty, self._reconstructs
        )
        self._turn = NoImprovement(self.iterations)
        self._measure()

    def _has_stalled(self, patience: float) -> bool:
        return self._turn.is_reached(self.iterations, patience)

    def _has_failed(self) -> bool:
        if self._has_begun_annealing:
            patience = _TABU_PATIENCE + _LAST_PATIENCE * self.patience
            return self._is_last_turn and self._has_stalled(patience)
        may_anneal = self._reconstructs and self.is_complete
        return not may_anneal and self._overall.is_reached(self.iterations, self.patience)

    def _change_turns(self) -> None:
        if self._has_begun_annealing and not (
            self._construction.annealing_left or self._is_last_turn
        ):
            self._is_last_turn, self._turn = True, NoImprovement(self.iterations)
        if self._tabu:
            if not self._is_last_turn and self._has_stalled(_TABU_PATIENCE):
                self._return_to_construction()
        elif not self.is_complete:
            # Where many distances tie, a wrong first pattern cannot be mended, but another may fit.
            is_stuck = self._has_stalled(self._first_patience + len(self.plan) / 16)
            if self._construction.is_first_pass and is_stuck:
                self._first_patience *= _PATIENCE_GROWTH
                self._construct_from(None)
        elif self._is_last_turn or self._is_ready_for_tabu():
            costs = self._construction.relative_ejection_costs() * self._reconstructs
            self._tabu = TabuSearch(self.rules, self._graph, self.plan, costs)
            self._turn = NoImprovement(self.iterations)

    def _is_ready_for_tabu(self) -> bool:
        is_near = self._far_outside <= self._near_bands
        if self._has_begun_annealing:
            return is_near and self._construction.annealing_left <= _LEFT_FOR_TABU
        is_long = self.iterations > _FIRST_PATIENCE + min(len(self.plan), 2 * self.patience)
        return is_near or is_long or self._has_stalled(self._first_patience)

    def _return_to_construction(self) -> None:
        self._tabu, self._turn = None, NoImprovement(self.iterations)
        self._near_bands /= 4
        if not self._has_begun_annealing:
            self._has_begun_annealing = True
            self._construction.anneal(_INSERTIONS_PER_ITERATION * self.patience)

    def _advance_construction(self, iterations: int) -> int:
        """Returns the iterations spent. A point's first insertion is not counted."""
        iterations = LONGEST_SLICE if self._construction.is_first_pass else max(iterations, 1)
        repeated = self._construction.advance(self._stream, _INSERTIONS_PER_ITERATION * iterations)
        return math.ceil(repeated / _INSERTIONS_PER_ITERATION)

    def _measure(self) -> None:
        """Counts violations in points: those without a place, each measure, and each budget."""
        rules, tally = self.rules, self.tally
        outside = outside_bands(rules, tally)
        outside *= self._construction.state.lagrangian.points_per_unit[:, None]
        ejected = self._tabu.ejected if self._tabu else self._construction.unassigned
        over = np.maximum(tally.used - rules.budget, 0)
        self._violations = np.concatenate([[ejected], outside.sum(axis=1), over])
        self._far_outside = np.maximum(outside - 1, 0).sum()
        """The part that no single point could mend."""
        sees_conflicts = self._tabu is not None or self._reconstructs
        self.solved = bool(sees_conflicts and not self._violations.any())

    def by_kind(self, problem: Problem) -> tuple[dict[str, float], dict[str, float]]:
        """For each kind of rule: how far it is missed, in points, and its highest weight, as a
        multiple of the first."""
        kinds = [*(BAND_RULES[one.tolerance] for one in problem.measures), "splits", "changes"]
        raised = self._tabu.relative_weights.tolist() if self._tabu else [1.0] * len(kinds)
        penalties, weights = dict.fromkeys(PAPER_RULES, 0.0), dict.fromkeys(PAPER_RULES, 1.0)
        for kind, missed, weight in zip(kinds, self._violations[1:].tolist(), raised, strict=True):
            if kind != "changes" or not self._reconstructs:
                penalties[kind] = penalties.get(kind, 0) + missed
                weights[kind] = max(weights.get(kind, 1), weight)
        return {"conflicts": float(self._violations[0]), **penalties}, weights

    def most_ejected(self) -> int | None:
        """The point with the highest ejection penalty, unless all are equal."""
        tabu, construction = self._tabu, self._construction
        weights = tabu.conflicts.weight if tabu else construction.state.ejection_penalty
        return int(weights.argmax()) if weights.max() > weights.min() else None


def any_plan(rules: Rules, rng: np.random.Generator, start: Ints | None = None) -> Ints:
    """A complete plan at once, whatever its dispersion and balance."""
    attempt = Attempt(rules, no_edges(len(rules.previous)), rng, sys.maxsize, start)
    attempt.run(lambda: None if attempt.is_complete else LONGEST_SLICE)
    return attempt.plan
