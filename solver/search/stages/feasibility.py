"""Short searches that answer "what if?": for suggestions, and for a tighter τ."""

import math
import time
from collections.abc import Callable

import numpy as np

from solver.geometry.graph import Graph, no_edges
from solver.model.evaluation import Evaluation, evaluate
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.search.attempt import HIGHEST_CHANGE_PENALTY, LONGEST_SLICE, Attempt
from solver.search.run import Run
from solver.search.tally import presolved_rules

_PATIENCE, _QUICK_PATIENCE = 4000, 600
_FIRST_STEP = 0.02


def find_plan(
    problem: Problem,
    *,
    seed: int,
    seconds: float,
    iterations: int | None = None,
    stop: Callable[[], bool] | None = None,
) -> Plan | None:
    """Any feasible plan, whatever its dispersion. None proves nothing."""
    deadline = time.perf_counter() + seconds
    rules, rng = presolved_rules(problem), np.random.default_rng(seed)
    left, patience = math.inf if iterations is None else iterations, _PATIENCE

    def next_slice() -> int | None:
        if attempt.iterations >= left or time.perf_counter() >= deadline or (stop and stop()):
            return None
        return int(min(left - attempt.iterations, LONGEST_SLICE))

    while True:
        attempt = Attempt(rules, no_edges(len(problem.points)), rng, patience)
        if attempt.run(next_slice) and evaluate(problem, Plan(attempt.plan)).feasible:
            return Plan(attempt.plan)
        if next_slice() is None:
            return None
        left, patience = left - attempt.iterations, 2 * patience


def find_dispersed_plan(
    run: Run, problem: Problem, graph: Graph, bisections: int
) -> Evaluation | None:
    """For a stricter variant of the run's problem: the best plan that a few bisections find, from
    the run's best plan and up to its dispersion, whose conflict graph is `graph`."""
    assert run.best and run.lower_chord is not None
    rules, highest = presolved_rules(problem), min(run.lower_chord, 2 * graph.chord.max(initial=0))
    target = missed = highest
    reached, best = 0.0, None
    for _ in range(bisections):
        start = best or run.best.plan.companies
        below = graph.below(target, run.stop_requested)
        attempt = Attempt(rules, below, run.rng, _QUICK_PATIENCE, start, HIGHEST_CHANGE_PENALTY)
        if attempt.run(lambda: None if run.interrupted() else LONGEST_SLICE):
            reached, best = target, attempt
        else:
            missed = target
        run.count_work(iterations=attempt.iterations)
        if reached == highest or run.interrupted():
            break
        # The answer is usually near the top, so the steps down start small, and grow.
        step = 2 * max(highest - missed, _FIRST_STEP * highest)
        target = (reached + missed) / 2 if best else max(0, missed - step)
    found = best and evaluate(problem, Plan(best.plan))
    return found if found and found.feasible else None
