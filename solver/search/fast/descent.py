"""One attempt to keep every rule at one target distance.

An auction brings the plan near its bands, and a tabu search then tries to land a copy inside them.
If that fails, the auction goes on, and each gets more time in every turn.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from solver.common.arrays import Ints
from solver.geometry.graph import Graph, no_edges
from solver.model.paper_settings import PAPER_RULES
from solver.model.problem import Problem
from solver.model.violations import BAND_RULES
from solver.search.fast.auction import Mood, hold_auction, new_auction
from solver.search.fast.conflicts import conflicting, conflicts_of
from solver.search.fast.headway import Headway
from solver.search.fast.landing import Landing
from solver.search.randomness import new_stream
from solver.search.tally import CHANGES, Rules, Tally, allowed_part, tally_of

_SHORTEST_SLICE, LONGEST_SLICE = 16, 512
_OFFERS_PER_ITERATION = 16
_FIRST_TURN, _LONGER = 1000, 1.4
"""The auction's patience in iterations, and how it grows from turn to turn."""
_FOR_LANDING = 0.3
"""The tabu search's patience, as a part of the auction's."""
_NEAR_ENOUGH = 1 / 800
"""The roughness at which a first landing is tried, for each point."""
_HOTTEST, _COOLEST = 0.2, 0.03
_GROWING_CAUTION = 100.0
"""While a plan grows, a pattern that fits is not given up for the sake of balance."""


class Descent:
    def __init__(
        self,
        rules: Rules,
        graph: Graph,
        rng: np.random.Generator,
        start: Ints | Descent | None = None,
        loyalty: float = 0.0,
    ) -> None:
        """Keeps what is allowed of `start`, or else of the previous plan. From another descent it
        also learns prices, and where the map is crowded, and it is no more loyal than that."""
        self.rules, self._graph, self._rng, self._stream = rules, graph, rng, new_stream(rng)
        # The auction does not count changes, so where they are capped it only fills the gaps.
        self._sells_all = bool(rules.budget[CHANGES] >= len(rules.previous))
        most_loyal = start._loyalty if isinstance(start, Descent) else math.inf
        self._loyalty: float = min(loyalty, most_loyal)
        self.iterations, self.solved = 0, False
        self._landing: Landing | None = None
        self._open_auction(start.plan if isinstance(start, Descent) else start)
        if isinstance(start, Descent):
            self._auction.grip[:] = start._auction.grip
            self._auction.prices.value[:] = start._auction.prices.value
            self._auction.prices.split[:] = start._auction.prices.split
        self._overall = Headway(0)
        self._patience: float = _FIRST_TURN
        self._near_enough = _NEAR_ENOUGH * len(self.plan)
        self._cools_at = 0.0

    @property
    def tally(self) -> Tally:
        return self._landing.tally if self._landing else self._tally

    @property
    def plan(self) -> Ints:
        return self.tally.company

    @property
    def is_whole(self) -> bool:
        """Whether no point of the plan waits for a company."""
        return self._landing is not None or not self._auction.waiting.size[0]

    def pursue(self, patience: float, pace: Callable[[], int | None]) -> bool:
        """Goes on until it is solved, or has made no headway for `patience` iterations. Between
        slices, `pace` gives the iterations that are left, or None to stop."""
        while (left := pace()) is not None:
            if self.solved or self._overall.has_ended(self.iterations, patience):
                break
            self.advance(left)
        return self.solved

    def advance(self, most: int = LONGEST_SLICE) -> None:
        """One slice. Slices start short, so that even a run of milliseconds has a history, and
        stay short enough to answer a stop."""
        most = min(max(_SHORTEST_SLICE, self.iterations // 2), most, LONGEST_SLICE)
        self._change_turns()
        if self._landing:
            self.iterations += self._landing.advance(self._stream, most)
        else:
            self.iterations += min(most, self._sell(most))
            self._is_growing &= not self.is_whole
        self._measure()
        for headway in (self._overall, self._turn):
            headway.note(float(self._penalties.sum()), self.iterations)

    def _open_auction(self, start: Ints | None) -> None:
        self._tally = tally = tally_of(self.rules, allowed_part(self.rules, start))
        self._is_growing = not tally.serves.any()
        unsettled = np.bitwise_or.reduce(tally.serves, axis=1) != self.rules.collects
        if self._sells_all and not self._is_growing:
            unsettled |= conflicting(conflicts_of(self._graph, tally), tally)
        self._auction = new_auction(self.rules, tally, self._graph, unsettled, self._rng)
        self._auction.prices.loyalty[0] = self._loyalty
        self._turn = Headway(self.iterations)
        self._measure()

    def _change_turns(self) -> None:
        def has_stalled(patience: float) -> bool:
            return self._turn.has_ended(self.iterations, patience)

        if self._landing:
            if self._sells_all and has_stalled(_FOR_LANDING * self._patience):
                self._landing, self._turn = None, Headway(self.iterations)
                self._patience, self._near_enough = _LONGER * self._patience, self._near_enough / 4
                self._cools_at = self.iterations + self._patience
        elif not self.is_whole:
            # Where many distances tie, a wrong first pattern cannot be mended, but another may fit.
            if self._is_growing and has_stalled(self._patience + len(self.plan) / 16):
                self._patience *= _LONGER
                self._open_auction(None)
        elif self.iterations >= self._cools_at:
            is_near = self._roughness <= self._near_enough
            if is_near or has_stalled(self._patience) or not self._sells_all:
                hold = self._auction.holds.cost.max(axis=1) * self._sells_all
                self._landing = Landing(self.rules, self._graph, self.plan, hold)
                self._turn = Headway(self.iterations)

    def _sell(self, iterations: int) -> int:
        """Returns the iterations spent. A point's first offer is free."""
        offers = _OFFERS_PER_ITERATION * (LONGEST_SLICE if self._is_growing else max(iterations, 1))
        # The last offers are kept for the evicted, so that a slice tends to end on a whole plan.
        at_random = offers * 7 // 8 if self._sells_all and self.is_whole else 0
        heat = max(_COOLEST, _HOTTEST * (self._cools_at - self.iterations) / self._patience)
        state = self.rules, self._tally, self._graph, self._auction, self._stream
        mood = Mood(heat, _GROWING_CAUTION if self._is_growing else 1.0, self._sells_all)
        repeated = hold_auction(*state, (at_random, offers), mood)
        return math.ceil(repeated / _OFFERS_PER_ITERATION)

    def _measure(self) -> None:
        """In points: those that wait or are evicted, each measure's bands, and each budget."""
        rules, tally = self.rules, self.tally
        outside = np.maximum(np.maximum(rules.least - tally.held, tally.held - rules.most), 0)
        outside *= self._auction.prices.per_unit[:, None]
        evicted = self._landing.evicted if self._landing else self._auction.waiting.size[0]
        over = np.maximum(tally.used - rules.budget, 0)
        self._penalties = np.concatenate([[evicted], outside.sum(axis=1), over])
        self._roughness = np.maximum(outside - 1, 0).sum()
        """What no single point could mend."""
        knows_all = self._landing is not None or self._sells_all
        self.solved = bool(knows_all and not self._penalties.any())

    def by_kind(self, problem: Problem) -> tuple[dict[str, float], dict[str, float]]:
        """For each kind of rule: how far it is missed, in points, and its highest weight, as a
        multiple of the first."""
        kinds = [*(BAND_RULES[one.tolerance] for one in problem.measures), "splits", "changes"]
        raised = self._landing.raised.tolist() if self._landing else [1.0] * len(kinds)
        penalties, weights = dict.fromkeys(PAPER_RULES, 0.0), dict.fromkeys(PAPER_RULES, 1.0)
        for kind, missed, weight in zip(kinds, self._penalties[1:].tolist(), raised, strict=True):
            if kind != "changes" or self.rules.budget[CHANGES] < len(self.plan):
                penalties[kind] = penalties.get(kind, 0) + missed
                weights[kind] = max(weights.get(kind, 1), weight)
        return {"conflicts": float(self._penalties[0]), **penalties}, weights

    def knot(self) -> int | None:
        """The point that was evicted most often, if any was."""
        grip = self._landing.conflicts.weight if self._landing else self._auction.grip
        return int(grip.argmax()) if grip.max() > grip.min() else None


def filled(rules: Rules, rng: np.random.Generator, start: Ints | None = None) -> Ints:
    """A whole plan at once, whatever its dispersion and balance."""
    descent = Descent(rules, no_edges(len(rules.previous)), rng, start)
    descent.pursue(math.inf, lambda: None if descent.is_whole else LONGEST_SLICE)
    return descent.plan
