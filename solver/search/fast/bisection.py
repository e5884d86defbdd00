"""The search for the highest target distance at which every rule can hold."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from solver.bounds.finding import Finding
from solver.bounds.prover import Prover
from solver.common.arrays import Ints
from solver.geometry.graph import Interrupted, close_pairs
from solver.geometry.ladder import Ladder
from solver.geometry.lattice import repeating_pattern
from solver.model.plan import Plan
from solver.model.result import Ending
from solver.search.fast.descent import LONGEST_SLICE, Descent, filled
from solver.search.fast.second_core import Job, SecondCore
from solver.search.run import Run
from solver.search.tally import Rules, rules_of

_PATIENCE = 2000
"""Iterations without progress, and a few more for many points, that end an attempt in round one."""
_LONGEST = 4
"""An attempt ends after this many times the patience, progress or not."""
_FIRST_RESOLUTION = 0.004
"""Round one stops bisecting at steps of this part of the distance."""
_MOST_LOYAL, _WORTH_A_CHANGE = 16.0, 0.01
"""In round two, a step of this part of the distance prices a change like an eviction."""
_HUGE = 3_000_000
"""In points times companies."""
_SECURED = 0, 0.91, 0.75, 0.5
"""Parts of the bound, for a huge problem. The last two are tried if the one before is missed."""


def maximise_dispersion(run: Run, start: Plan | None) -> Ending:
    problem, rules = run.problem, rules_of(run.problem)
    if start:
        run.offer(start.companies)
    if start or problem.previous:
        run.offer(filled(rules, run.rng, start.companies if start else None))
    with suppress(Interrupted):
        if len(problem.points) * len(problem.shares.companies) > _HUGE:
            _climb(run, rules)
        _Rounds(run, rules).play()
    if run.best is None:  # out of time before the first plan
        run.offer(filled(rules, run.rng))
    return run.ending() or "time"


def _first_patience(run: Run) -> int:
    return _PATIENCE + len(run.problem.points) // 8


def _attempt(
    run: Run,
    descent: Descent,
    target: float,
    patience: float,
    meanwhile: Callable[[], None] = lambda: None,
) -> bool:
    """Whether the descent reaches its target."""
    distance, counted = run.problem.points.to_distance(target), descent.iterations
    last = counted + _LONGEST * patience

    def pace() -> int | None:
        nonlocal counted
        run.iterations, counted = run.iterations + descent.iterations - counted, descent.iterations
        penalties, weights = descent.by_kind(run.problem)
        run.report(target=distance, penalties=penalties, weights=weights)
        meanwhile()
        is_over = counted >= last or run.has_settled(target) or run.ending()
        return None if is_over else run.iterations_left(LONGEST_SLICE)

    descent.pursue(patience, pace)
    if descent.solved or (run.floor is None and descent.is_whole and not run.stop_requested()):
        run.offer(descent.plan)  # if unsolved, it may be the least violating
    return descent.solved and run.has_settled(target)


def _climb(run: Run, rules: Rules) -> None:
    """Secures plans on small conflict graphs, where the whole one takes seconds to build."""
    points = run.problem.points
    for part in _SECURED:
        target = part * run.ceiling
        if not (run.has_settled(target) or run.ending()):
            descent = Descent(rules, close_pairs(points.space, target, run.interrupted), run.rng)
            _attempt(run, descent, target, _first_patience(run))
        if run.floor is None:
            return


class _Rounds:
    """Each round tries the bound, since it can usually be met, and then bisects below it. The next
    has twice the patience, and bisects twice as finely."""

    def __init__(self, run: Run, rules: Rules) -> None:
        self.run, self.rules = run, rules
        self.ladder = Ladder(close_pairs(run.problem.points.space, run.ceiling, run.interrupted))
        prover = Prover(run.problem, self.ladder, run.bound.witness)
        self.second_core = SecondCore(run, prover, self._side_attempt)
        self.number = 0
        self.leader: Descent | None = None
        """The last to reach its target. Others learn from it."""

    @property
    def patience(self) -> int:
        return _first_patience(self.run) << self.number

    def play(self) -> None:
        with self.second_core:
            while not self.run.ending():
                bound = self.ladder.at(self.run.ceiling)
                self._try(bound, self._start(afresh=self.number % 2 == 0))
                if self.number == 0 and not self.run.ending():
                    self._try_pattern()
                self._bisect(bound)
                self.number += 1

    def _try_pattern(self) -> None:
        points, shares = self.run.problem.points, self.run.problem.shares.fractions
        largest = np.argsort(-shares.mean(axis=0), kind="stable")[: shares.any(axis=0).sum()]
        pattern = repeating_pattern(points.coords, points.space, len(largest))
        if pattern is not None:
            graph = self.ladder.graph
            alike = pattern.repeat(graph.degree) == pattern[graph.neighbour]
            target = self.ladder.at(graph.chord.min(where=alike, initial=self.run.ceiling))
            if not self.run.has_settled(target):
                self._try(target, np.tile(largest[pattern, None], len(shares)))

    def _bisect(self, missed: float) -> None:
        run, part = self.run, 0.25 if self.number else 0.5
        while not run.ending():
            missed = min(missed, run.ceiling)
            if run.floor is None:
                target = 0.0 if missed else None
            elif missed - run.floor < math.ldexp(_FIRST_RESOLUTION, -self.number) * missed:
                return
            else:
                target = self.ladder.between(run.floor, missed, part)
            if target is None:
                return
            if not self._try(target, self._start(afresh=run.floor is None)):
                missed = target

    def _start(self, afresh: bool) -> Ints | Descent | None:
        """A plan that grows afresh can find a pattern that no repair leads to. But the first try
        is made from the previous plan, or else from the one that was given."""
        run = self.run
        if run.best is None or (afresh if run.iterations else run.problem.previous):
            return None
        return self.leader or run.best.plan.companies

    def _loyalty(self, target: float) -> float:
        """Round one finds what few changes reach. Later, the more a step gains, the more of the
        previous plan it may overturn. Loyalty fades with the rounds, as dispersion goes first."""
        floor = self.run.floor or 0.0
        boldness = self.number * (1 - floor / target if floor else 1) / _WORTH_A_CHANGE
        return 1 / (1 / _MOST_LOYAL + boldness**2)

    def _try(self, target: float, start: Ints | Descent | None) -> bool:
        run = self.run
        graph = self.ladder.graph.below(target, run.interrupted)
        run.checkpoint()
        descent = Descent(self.rules, graph, run.rng, start, self._loyalty(target))
        if reached := _attempt(run, descent, target, self.patience, self.second_core.poll):
            self.leader = descent
        if run.floor is not None or not target:  # before that, the search has the better chances
            self.second_core.consult(descent.knot())
        return reached

    def _side_attempt(self) -> Job | None:
        """For the second core: a step of any size, from the least to half the way."""
        run, rng, patience = self.run, self.run.rng.spawn(1)[0], self.patience
        part = math.exp(rng.uniform(math.log(0.01), math.log(0.5)))
        target = 0.0 if run.floor is None else self.ladder.between(run.floor, run.ceiling, part)
        if target is None:
            return None
        start = self._start(afresh=run.floor is None or rng.random() < 0.25)
        loyalty = self._loyalty(target)
        reached: list[Descent] = []

        def work(stop: Callable[[], bool]) -> Finding:
            descent = Descent(self.rules, self.ladder.graph.below(target), rng, start, loyalty)
            if descent.pursue(patience, lambda: None if stop() else LONGEST_SLICE):
                reached.append(descent)
            return Finding(plan=descent.plan if descent.solved else None)

        def learn(_: Finding) -> None:
            self.leader = reached[0] if reached else self.leader

        return Job(target, work, learn)
