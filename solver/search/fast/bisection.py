"""The search for the highest target distance at which every rule can hold."""

import math
from contextlib import suppress

from solver.bounds import exact
from solver.bounds.prover import Prover
from solver.geometry.graph import Interrupted, close_pairs
from solver.geometry.ladder import Ladder
from solver.model.plan import Plan
from solver.model.result import Ending
from solver.search.fast.background import BackgroundProver
from solver.search.fast.construction import construct
from solver.search.fast.descent import LONGEST_SLICE, Descent
from solver.search.fast.packing import pack_leaders
from solver.search.fast.splitting import fresh_start
from solver.search.run import Run
from solver.search.tally import Rules, rules_of

_PATIENCE = 2000
"""Iterations without progress, and one more for each point, that end an attempt in round one."""
_LONGEST = 4
"""An attempt below the bound ends after this many times the patience, progress or not."""
_PACKING_SWEEPS = 8
_FAR = 1 / 16
"""Violations above this part of the patience call for a packed start."""
_HUGE = 3_000_000
"""In points times companies."""
_PROVABLE_SIZE = 1500
"""Up to this size of the exact model, a proof is worth waiting longer for."""


def maximise_dispersion(run: Run, start: Plan | None) -> Ending:
    points = run.problem.points
    rules = rules_of(run.problem)
    if exact.size(run.problem) <= _PROVABLE_SIZE:
        run.patience *= 2
    if start:
        run.offer(start.companies)
    if start or run.problem.previous:
        given = start.companies if start else None
        run.offer(construct(rules, close_pairs(points.space, 0), run.rng, given))
    with suppress(Interrupted):
        if len(points) * len(run.problem.shares.companies) > _HUGE:
            _climb(run, rules)
        ladder = Ladder(close_pairs(points.space, run.ceiling, run.interrupted))
        with BackgroundProver(run, Prover(run.problem, ladder)) as prover:
            rounds = _Rounds(run, rules, ladder, prover)
            while not run.ending():
                rounds.play()
    if run.best is None:  # out of time before the first attempt
        run.offer(construct(rules, close_pairs(points.space, 0), run.rng))
    return run.ending() or "time"


def _climb(run: Run, rules: Rules) -> None:
    """Secures plans on small conflict graphs, where the whole one takes seconds to build."""
    points = run.problem.points
    for part in (0, 0.25, 0.5, 0.75):
        target = part * run.ceiling
        if not (run.has_settled(target) or run.ending()):
            descent = Descent(rules, close_pairs(points.space, target, run.interrupted), run.rng)
            while not (descent.is_over(_PATIENCE + len(points)) or run.ending()):
                run.iterations += descent.advance(run.iterations_left(LONGEST_SLICE))
            if not (run.offer(descent.plan).feasible and descent.solved):
                return


class _Rounds:
    """Each round tries the bound, since it can usually be met, and then bisects below it. The next
    has twice the patience, and gives the bound as many iterations as the bisection took."""

    def __init__(self, run: Run, rules: Rules, ladder: Ladder, prover: BackgroundProver) -> None:
        self.run, self.rules, self.ladder, self.prover = run, rules, ladder, prover
        self.number = 0
        self.patience = _PATIENCE + len(run.problem.points)
        self.allowance = self.patience
        self.at_bound: dict[float, Descent] = {}
        """Kept from round to round, because hard targets yield only to a long descent."""

    def play(self) -> None:
        missed = self._try_bound()
        before = self.run.iterations
        self._bisect(missed)
        self.number, self.patience = self.number + 1, 2 * self.patience
        self.allowance = max(self.patience, self.run.iterations - before)

    def _try_bound(self) -> float:
        target = self.ladder.at(self.run.ceiling)
        descent = self.at_bound.get(target)
        if descent is None or descent.is_over(self.allowance):
            descent = self._new_descent(target)
        self.at_bound = {target: descent}
        self._attempt(target, descent, self.allowance)
        return target

    def _bisect(self, missed: float) -> None:
        run, patience = self.run, self.patience
        stride = 0.25 if self.number else 0.5
        while not run.ending():
            if run.floor is None:
                target = 0.0 if missed else None
            else:
                target = self.ladder.between(run.floor, min(missed, run.ceiling), stride)
            if target is None:
                return
            if not self._attempt(target, self._new_descent(target), _LONGEST * patience, patience):
                missed = target

    def _new_descent(self, target: float) -> Descent:
        """From the best plan; but every other round, or if that is far off, from a packed one."""
        run, graph = self.run, self.ladder.graph.below(target)
        start = run.best.plan.companies if run.best else None
        if run.iterations and run.floor is None:  # the least violating plan is stuck
            start = fresh_start(run.problem)
        descent = Descent(self.rules, graph, run.rng, start)
        repack = self.number % 2 or descent.violations > _FAR * self.patience
        if repack and len(graph.chord) and run.problem.max_changes is None and not run.ending():
            packed = pack_leaders(run, graph, _PACKING_SWEEPS << min(self.number, 8))
            if packed is not None:
                return Descent(self.rules, graph, run.rng, packed)
        return descent

    def _attempt(
        self, target: float, descent: Descent, iterations: int, patience: float = math.inf
    ) -> bool:
        run = self.run
        distance, last = run.problem.points.to_distance(target), descent.iterations + iterations
        while True:
            penalties, weights = descent.by_kind(run.problem)
            run.report(target=distance, penalties=penalties, weights=weights)
            self.prover.poll()
            # No iteration mends much more than one point's worth.
            spent = descent.iterations + descent.violations >= last or descent.is_over(patience)
            if spent or run.has_settled(target) or run.ending():
                break
            run.iterations += descent.advance(run.iterations_left(LONGEST_SLICE))
        # An unfinished plan may keep every rule but the distance, or be the least violating.
        reached = run.offer(descent.plan).feasible and descent.solved
        if run.floor is not None or not target:  # before that, the search has the better chances
            self.prover.consult(descent.knot())
        return reached
