"""Raises the dispersion, by bisection over the target distances at which every rule must hold."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from solver.bounds.finding import Finding
from solver.bounds.prover import Prover
from solver.common.arrays import Ints
from solver.geometry.graph import Interrupted, close_pairs
from solver.geometry.lattice import repeating_pattern
from solver.geometry.targets import CandidateDistances, target_for
from solver.model.plan import Plan
from solver.search.attempt import HIGHEST_CHANGE_PENALTY, LONGEST_SLICE, Attempt, any_plan
from solver.search.run import Run
from solver.search.stages.second_core import SecondCore, SideTask
from solver.search.tally import CHANGES, Rules, limited, presolved_rules

_PATIENCE, _PATIENCE_PER_POINT = 2000, 50
"""Of a short attempt, in iterations: more for many points, and less for a handful."""
_PATIENCE_GROWTH = 3
"""Of the long attempts, from round to round."""
_PART_OF_TIME_LEFT = 0.6
"""No attempt gets more patience, since an annealing that is cut short yields nothing."""
_FIRST_STEP, _LARGER_STEP, _SMALLER_STEP = 0.015, 1.2, 0.7
"""A long attempt aims this part above the best plan; then the factors for success and failure."""
_LONGEST = 4
"""The first core gives an attempt at most this many times its patience."""
_FIRST_RESOLUTION = 0.004
"""Round one stops bisecting at steps of this part of the distance."""
_WORTH_A_CHANGE = 0.01
"""In round two, a step of this part of the distance brings the change penalty down to about 1."""
_LOWEST_FIRST_TARGET = 0.3
"""Of the bound. After missing a lower one, the search looks for any feasible plan."""
_HUGE = 3_000_000
"""In points times companies."""
_FIRST_TARGETS = 0.5, 0, 0.96, 0.8
"""Parts of the bound, for a huge problem. One that a plan has already met is left out."""
_CAPPED_ROUNDS = 2


def maximise_dispersion(run: Run, start: Plan | None) -> None:
    """Searches until the run ends, and leaves the best plan and bound in it."""
    rules = presolved_rules(run.problem)
    _offer_start(run, rules, start)
    with suppress(Interrupted):
        if len(run.problem.points) * len(run.problem.shares.companies) > _HUGE:
            _try_first_targets(run, rules)
        _Bisection(run, rules, run.upper_chord).search(until=lambda _: False)
    if run.best is None:  # out of time before the first plan
        run.offer(any_plan(rules, run.rng))


def find_feasible(run: Run, start: Plan | None) -> None:
    """Searches until there is a feasible plan, whatever its dispersion, or the run ends."""
    rules = presolved_rules(run.problem)
    _offer_start(run, rules, start)
    with suppress(Interrupted):
        _Bisection(run, rules, highest=0).search(until=lambda _: run.dispersion is not None)


def raise_dispersion(run: Run) -> None:
    """A short search among the plans that change no more points than the best one. The bound may be
    out of their reach, so it does not try to prove anything."""
    assert run.best
    rules = limited(presolved_rules(run.problem), CHANGES, run.best.changed_points or 0)
    with suppress(Interrupted):
        bisection = _Bisection(run, rules, run.upper_chord, proves=False)
        bisection.search(until=lambda rounds: rounds == _CAPPED_ROUNDS)


def _offer_start(run: Run, rules: Rules, start: Plan | None) -> None:
    if start:
        run.offer(start.companies)
    if start or run.problem.previous:
        run.offer(any_plan(rules, run.rng, start.companies if start else None))


def _short_patience(run: Run) -> int:
    points = len(run.problem.points)
    return min(_PATIENCE + points // 8, _PATIENCE_PER_POINT * points)


def _run_attempt(
    run: Run, attempt: Attempt, target: float, between_slices: Callable[[], None] = lambda: None
) -> bool:
    """Whether the attempt reaches its target."""
    distance, counted = run.problem.points.to_distance(target), attempt.iterations
    last = counted + _LONGEST * attempt.patience

    def next_slice() -> int | None:
        nonlocal counted
        run.count_iterations(attempt.iterations - counted)
        counted = attempt.iterations
        penalties, weights = attempt.by_kind(run.problem)
        run.report(target=distance, penalties=penalties, weights=weights)
        between_slices()
        is_over = counted >= last or run.has_settled(target) or run.ending()
        return None if is_over else run.iterations_left(LONGEST_SLICE)

    attempt.run(next_slice)
    may_violate_least = run.dispersion is None and attempt.is_complete and not run.stop_requested()
    if attempt.solved or may_violate_least:
        run.offer(attempt.plan)
    return attempt.solved and run.has_settled(target)


def _try_first_targets(run: Run, rules: Rules) -> None:
    """Finds first plans on small conflict graphs, where the whole one takes seconds to build."""
    points = run.problem.points
    for part in _FIRST_TARGETS:
        target = part * run.upper_chord
        if not (run.has_settled(target) or run.ending()):
            graph = close_pairs(points.space, target, run.interrupted)
            _run_attempt(run, Attempt(rules, graph, run.rng, _short_patience(run)), target)
        if run.dispersion is None and not part:
            return


class _Bisection:
    """The first round tries the bound, since it can usually be met, and bisects below it with short
    attempts. Each later round climbs by long attempts until one fails, and bisects below that one,
    twice as finely as before. Every other round tries the bound again."""

    def __init__(self, run: Run, rules: Rules, highest: float, proves: bool = True) -> None:
        self._run, self._rules, self._highest, self._proves = run, rules, highest, proves
        graph = close_pairs(run.problem.points.space, highest, run.interrupted)
        self._distances = CandidateDistances(graph)
        prover = Prover(run.problem, self._distances, run.bound.witness)
        self._second_core = SecondCore(run, prover, self._side_attempt)
        self._round, self._step = 0, _FIRST_STEP
        self._last_success: Attempt | None = None
        """Later attempts start from its plan, and from what it has learnt."""

    def search(self, until: Callable[[int], bool]) -> None:
        """`until` is asked before each round, and is told how many there have been."""
        run = self._run
        with self._second_core:
            while not (run.ending() or until(self._round)):
                missed, is_even = self._bound, self._round % 2 == 0
                if is_even or run.lower_chord is None:
                    self._try(missed, self._start(afresh=is_even))
                if self._round == 0 and not run.ending():
                    self._try_pattern()
                if self._round and run.lower_chord is not None:
                    missed = self._climb()
                self._bisect(missed)
                self._round += 1

    @property
    def _bound(self) -> float:
        return target_for(min(self._highest, self._run.upper_chord))

    @property
    def _long_patience(self) -> int:
        short, iterations_left = _short_patience(self._run), self._run.iterations_expected()
        usual = short * _PATIENCE_GROWTH**self._round
        return max(short, int(min(usual, _PART_OF_TIME_LEFT * iterations_left)))

    def _climb(self) -> float:
        """Returns the target that was missed."""
        while True:
            target = self._target_above(self._step)
            if self._run.ending() or self._run.has_settled(target):
                return target
            self._try(target, self._start(afresh=False), is_long=True)
            if (self._run.lower_chord or 0) < target:  # nor has the second core reached it
                self._step *= _SMALLER_STEP
                return target
            self._step *= _LARGER_STEP

    def _target_above(self, step: float) -> float:
        """About this part above the best plan's dispersion, or else the bound."""
        reached, bound = self._run.lower_chord or 0.0, self._bound
        if step * bound >= bound - reached:
            return bound
        return self._distances.between(reached, bound, step * bound / (bound - reached)) or bound

    def _try_pattern(self) -> None:
        points, shares = self._run.problem.points, self._run.problem.shares.fractions
        largest = np.argsort(-shares.mean(axis=0), kind="stable")[: shares.any(axis=0).sum()]
        pattern = repeating_pattern(points.coords, points.space, len(largest))
        if pattern is not None:
            graph = self._distances.graph
            alike = pattern.repeat(graph.degree) == pattern[graph.neighbour]
            highest = min(self._highest, self._run.upper_chord)
            target = target_for(graph.chord.min(where=alike, initial=highest))
            if not self._run.has_settled(target):
                self._try(target, np.tile(largest[pattern, None], len(shares)))

    def _bisect(self, missed: float) -> None:
        run, part = self._run, 0.25 if self._round else 0.5
        while not run.ending():
            missed = min(missed, run.upper_chord)
            if run.lower_chord is None:
                # Half of a missed target is a first plan worth having, if the run is cut short.
                is_high = self._round == 0 and missed > _LOWEST_FIRST_TARGET * run.upper_chord
                target = (missed / 2 if is_high else 0.0) if missed else None
            elif missed - run.lower_chord < math.ldexp(_FIRST_RESOLUTION, -self._round) * missed:
                return
            else:
                target = self._distances.between(run.lower_chord, missed, part)
            if target is None:
                return
            if not self._try(target, self._start(afresh=run.lower_chord is None)):
                missed = target

    def _start(self, afresh: bool) -> Ints | Attempt | None:
        """A fresh construction can find a pattern that no repair leads to. But the first attempt
        starts from the previous plan, or else from the one that was given."""
        run = self._run
        if run.best is None or (afresh if run.iterations else run.problem.previous):
            return None
        return self._last_success or run.best.plan.companies

    def _change_penalty(self, target: float) -> float:
        """High in round one, which so finds what few changes can reach. After that it is lower the
        more a step would gain, and falls from round to round, since dispersion comes first."""
        reached = self._run.lower_chord
        gain = 1 - reached / target if reached and target else 1
        return 1 / (1 / HIGHEST_CHANGE_PENALTY + (self._round * gain / _WORTH_A_CHANGE) ** 2)

    def _try(self, target: float, start: Ints | Attempt | None, is_long: bool = False) -> bool:
        """Until there is a feasible plan, every attempt is long."""
        run = self._run
        patience = (
            self._long_patience if is_long or run.dispersion is None else _short_patience(run)
        )
        graph = self._distances.graph.below(target, run.interrupted)
        run.checkpoint()
        attempt = Attempt(
            self._rules, graph, run.rng, patience, start, self._change_penalty(target)
        )
        if reached := _run_attempt(run, attempt, target, self._second_core.poll):
            self._last_success = attempt
        # Until a plan without any target has been tried, the search has the better chances.
        if self._proves and (run.dispersion is not None or not target):
            self._second_core.wake(attempt.most_ejected())
        return reached

    def _side_attempt(self) -> SideTask | None:
        """For the second core: a long attempt, at a step of random size."""
        run, rng, patience = self._run, self._run.rng.spawn(1)[0], self._long_patience
        reached, step = run.lower_chord, self._step * 2 ** rng.uniform(-4, 1)
        target = 0.0 if reached is None else self._target_above(step)
        if run.has_settled(target):
            return None
        start = self._start(afresh=reached is None or rng.random() < 0.25)
        change_penalty = self._change_penalty(target)
        successes: list[Attempt] = []

        def work(stop: Callable[[], bool]) -> Finding:
            graph = self._distances.graph.below(target)
            attempt = Attempt(self._rules, graph, rng, patience, start, change_penalty)
            if attempt.run(lambda: None if stop() else LONGEST_SLICE):
                successes.append(attempt)
            return Finding(plan=attempt.plan if attempt.solved else None)

        def learn(_: Finding) -> None:
            self._last_success = successes[0] if successes else self._last_success

        return SideTask(target, work, learn)
