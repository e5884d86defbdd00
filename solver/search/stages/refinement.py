"""What the stages after the dispersion share. Each pursues its aim in the same way: it tightens a
rule, and has the tabu search repair the plan. The rule then stays, so no later stage undoes it."""

from collections.abc import Iterator

import numpy as np

from solver.common.arrays import Floats, Ints
from solver.geometry.graph import close_pairs, no_edges
from solver.geometry.targets import target_for
from solver.model.measures import Measure
from solver.model.problem import Problem
from solver.search.attempt import NoImprovement
from solver.search.randomness import new_stream
from solver.search.run import Run
from solver.search.tabu import SPLIT_COST, TabuSearch
from solver.search.tally import (
    CHANGES,
    SPLITS,
    Rules,
    limited,
    outside_bands,
    presolved_rules,
    tally_of,
    typical_amounts,
)

_SLICE = 64
_LONGEST = 10
"""A repair ends after this many times its patience, and one iteration for each point."""
_EJECTION_COST = 5.2
"""Of every point, as a multiple of the usual first weight."""
SAVING_SPLITS, USUAL_SPLITS = (1.0, SPLIT_COST), (SPLIT_COST,)
"""Costs of a new split, for `Refinement.repair`."""


class Refinement:
    """The run's best plan, the conflict graph of its dispersion, and the rules that it must keep.
    In a stage that comes before the dispersion, the graph has no edges.

    `is_quick` says that someone waits for a small correction. Once a repair has failed, the others
    then give up sooner.
    """

    def __init__(self, run: Run, is_quick: bool = False) -> None:
        self.run, self.is_quick, self.has_failed = run, is_quick, False
        self.graph, self._dispersion = no_edges(len(run.problem.points)), 0.0
        counts_points = run.problem.points.quality is None and run.settings.aim_in_force is not None
        self.measures = [*run.problem.measures]
        if counts_points:
            self.measures += _point_counts(run.problem)
        self.restart(run.problem)
        self.difficulty: Floats = np.zeros(self.rules.least.shape)
        """After a failed repair: how far the weight of each band had risen."""
        self._stream = new_stream(run.rng)

    def restart(self, problem: Problem) -> None:
        """Takes the run's best plan, with the bands of this problem."""
        assert self.run.best
        self.measures[: len(problem.measures)] = problem.measures
        self.rules = self.widest = presolved_rules(problem, self.measures)
        """`widest` stays as it is when a stage tightens `rules`."""
        self.tally = tally_of(self.rules, self.run.best.plan.companies)
        if not self.run.is_before("keeping"):
            self.rules = limited(self.rules, CHANGES, self.tally.used[CHANGES])
        self._follow_dispersion()

    def repair(
        self,
        rules: Rules,
        patience: int,
        start: Ints | None = None,
        *,
        split_costs: tuple[float, ...],
    ) -> bool:
        """Looks for a plan that keeps these rules, from `start` or else from the present plan.
        If it finds one, the plan and the rules are both adopted. It tries with each of these
        costs for a new split in turn."""
        plan = self.tally.company if start is None else start
        search = TabuSearch(rules, self.graph, plan, np.full(len(plan), _EJECTION_COST))
        patience = min(patience, plan.size * rules.least.shape[1])  # a tiny problem has few moves
        if self.is_quick and self.has_failed:
            patience = min(patience, len(plan) // 2)
        for split_cost in split_costs:
            search.weights.use[SPLITS] = split_cost
            if self._search(search, rules, patience):
                self.rules, self.tally = rules, search.tally
                return True
        self.has_failed = True
        self.difficulty = search.weights.band.max(axis=2) / search.weights.base[:, None]
        return False

    def _search(self, search: TabuSearch, rules: Rules, patience: int) -> bool:
        typical, limit, iteration = typical_amounts(rules)[:, None], NoImprovement(), 0
        last = _LONGEST * patience + len(rules.previous)
        while iteration < last and not limit.is_reached(iteration, patience):
            if self.run.interrupted():
                break
            made = search.advance(self._stream, _SLICE)
            self.run.count_work(iterations=made)
            if made < _SLICE:
                return True
            iteration += made
            outside = outside_bands(rules, search.tally) / typical
            over = np.maximum(search.tally.used - rules.budget, 0).sum()
            limit.record(np.ceil(outside).sum() + over + search.ejected, iteration)
        return False

    def save(self) -> None:
        """Hands the plan to the run, which checks it from scratch."""
        self.run.refine(self.tally.company)
        self._follow_dispersion()

    def _follow_dispersion(self) -> None:
        """A repair may raise the dispersion by chance, and that is then kept too."""
        run, reached = self.run, self.run.lower_chord or 0.0
        if reached > self._dispersion and not run.is_before("searching"):
            space, target = run.problem.points.space, target_for(reached)
            self.graph, self._dispersion = close_pairs(space, target, run.stop_requested), reached


def _point_counts(problem: Problem) -> Iterator[Measure]:
    """The number of points of each product, with bands that rule nothing out as yet."""
    for product, shares in enumerate(problem.shares.fractions):
        points = np.flatnonzero(problem.collected[:, product])
        nothing, everything = np.zeros(len(shares)), np.full(len(shares), float(len(points)))
        counts = np.ones(len(points)), shares * len(points), *(nothing, everything) * 2, everything
        yield Measure("points", product, None, "beta", problem.beta, points, *counts)
