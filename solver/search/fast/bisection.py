"""The search for the highest target distance at which every rule can hold."""

from solver.bounds.prover import Prover
from solver.model.graph import Interrupted, close_pairs
from solver.model.ladder import Ladder
from solver.model.plan import Plan
from solver.model.result import Ending
from solver.search.fast.background import BackgroundProver
from solver.search.fast.construction import construct
from solver.search.fast.descent import Descent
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
        ladder = Ladder(points, close_pairs(points.space, run.ceiling, run.interrupted))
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
        self.failed: float | None = None
        """The lowest target that was missed in this round."""

    def step(self) -> None:
        target = self._next_target()
        if target is None:
            self.patience, self.failed = 2 * self.patience, None
            return
        descent = self._attempt(target)
        # An unfinished plan may keep every rule but the distance, or be the least violating.
        offered = self.run.offer(descent.plan)
        if not (descent.solved and offered.feasible):
            self.failed = target
            self.prover.consult(descent.knot() if target else None)

    def _next_target(self) -> float | None:
        floor, ceiling = self.run.floor, self.run.ceiling
        if self.failed is None or ceiling < self.failed:
            self.failed = None
            return self.ladder.at(ceiling)
        if floor is None:
            return 0.0 if self.failed else None
        return self.ladder.between(floor, self.failed)

    def _attempt(self, target: float) -> Descent:
        run = self.run
        # Without a feasible plan, only the caller's is worth starting from; later ones are stuck.
        warm = run.best and (run.best.feasible or not run.iterations)
        start = run.best.plan.companies if run.best and warm else None
        descent = Descent(self.rules, self.ladder.graph.below(target), run.rng, start)
        before, distance = run.iterations, run.problem.points.to_distance(target)
        for penalties in descent.slices(self.patience, run.iterations_left(2**30)):
            run.iterations = before + descent.iterations
            run.report(target=distance, penalties=penalties, weights=descent.heaviest_weights())
            self.prover.poll()
            settled = target > run.ceiling or (run.floor is not None and run.floor >= target)
            if settled or run.ending():
                break
        return descent
