"""The search for any feasible plan, whatever its dispersion."""

import itertools
import time
from collections.abc import Callable

import numpy as np

from solver.model.evaluation import evaluate
from solver.model.graph import close_pairs
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.search.fast.descent import Descent
from solver.search.tally import rules_of

_PATIENCE = 1000


def find_plan(
    problem: Problem,
    *,
    seed: int,
    seconds: float,
    iterations: int | None = None,
    start: Plan | None = None,
    stop: Callable[[], bool] | None = None,
) -> Plan | None:
    """None proves nothing. `start` may break rules."""
    deadline = time.perf_counter() + seconds
    rules, rng = rules_of(problem), np.random.default_rng(seed)
    no_conflicts = close_pairs(problem.points.space, 0)
    for restart in itertools.count():
        first_plan = start.companies if start and not restart else None
        descent = Descent(rules, no_conflicts, rng, first_plan)
        for _ in descent.slices(_PATIENCE << restart, iterations):
            if descent.solved and evaluate(problem, Plan(descent.plan)).feasible:
                return Plan(descent.plan)
            if time.perf_counter() >= deadline or (stop and stop()):
                return None
        if iterations is not None and (iterations := iterations - max(descent.iterations, 1)) <= 0:
            break
    return None
