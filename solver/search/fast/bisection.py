"""The search for the highest target distance at which every rule can hold."""

from solver.bounds.prover import Prover
from solver.model.graph import Interrupted, close_pairs
from solver.model.ladder import Ladder
from solver.model.plan import Plan
from solver.model.result import Ending
from solver.search.fast.background import BackgroundProver
from solver.search.fast.construction import construct
from solver.search.fast.descent import LONGEST_SLICE, Descent
from solver.search.run import Run
from solver.search.tally import Rules, rules_of

_PATIENCE = 2000
"""Iterations without progress, and one more for each point, that end an attempt in round one."""


def maximise_dispersion(run: Run, start: Plan | None) -> Ending:
    """Tries the bound first, since it can usually be met, and else bisects below it. When the
    bisection closes without a proof, it starts again with twice the patience."""
    points = run.problem.points
    rules = rules_of(run.problem)
    if start:
        run.offer(start.companies)
    if start or run.problem.previous:
        given = start.companies if start else None
        run.offer(construct(rules, close_pairs(points.space, 0), run.rng, given))
    try:
        ladder = Ladder(close_pairs(points.space, run.ceiling, run.interrupted))
    except Interrupted:
        return run.ending() or "time"
    with BackgroundProver(run, Prover(run.problem, ladder)) as prover:
        bisection = _Bisection(run, rules, ladder, prover)
        while not (ending := run.ending()):
            bisection.step()
    return ending


class _Bisection:
    def __init__(self, run: Run, rules: Rules, ladder: Ladder, prover: BackgroundProver) -> None:
        self.run, self.rules, self.ladder, self.prover = run, rules, ladder, prover
        self.patience = _PATIENCE + len(run.problem.points)
        self.missed: float | None = None
        """The lowest target that was missed in this round."""
        self.stride = 0.5
        """How far from the best plan towards that target to aim."""

    def step(self) -> None:
        target = self._next_target()
        if target is None:
            self.patience, self.missed, self.stride = 2 * self.patience, None, 0.25
        elif not self._attempt(target):
            self.missed = target

    def _next_target(self) -> float | None:
        floor, ceiling = self.run.floor, self.run.ceiling
        if self.missed is None or ceiling < self.missed:
            self.missed = None
            return self.ladder.at(ceiling)
        if floor is None:
            return 0.0 if self.missed else None
        return self.ladder.between(floor, self.missed, self.stride)

    def _attempt(self, target: float) -> bool:
        run = self.run
        # Without a feasible plan, only the caller's is worth starting from; later ones are stuck.
        warm = run.best and (run.best.feasible or not run.iterations)
        start = run.best.plan.companies if run.best and warm else None
        descent = Descent(self.rules, self.ladder.graph.below(target), run.rng, start)
        distance = run.problem.points.to_distance(target)
        easy, hedged = _PATIENCE + len(descent.plan) // 10, False
        while True:
            run.report(
                target=distance, penalties=descent.penalties, weights=descent.heaviest_weights()
            )
            self.prover.poll()
            if descent.is_over(self.patience) or run.has_settled(target) or run.ending():
                break
            run.iterations += descent.advance(run.iterations_left(LONGEST_SLICE))
            if not (hedged or descent.solved) and descent.iterations >= easy:
                hedged = True
                self._hedge(target, descent)
        # An unfinished plan may keep every rule but the distance, or be the least violating.
        reached = run.offer(descent.plan).feasible and descent.solved
        if not reached:
            self.prover.consult(descent.knot())
        return reached

    def _hedge(self, target: float, descent: Descent) -> None:
        """This target is not easy: secure some plan, and let the prover have a look."""
        if target and self.run.floor is None:
            self._attempt(0.0)
        self.prover.consult(descent.knot())
