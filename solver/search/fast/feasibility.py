"""The search for any feasible plan, whatever its dispersion."""

import math
import time
from collections.abc import Callable

import numpy as np

from solver.geometry.graph import close_pairs
from solver.model.evaluation import evaluate
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.search.fast.descent import LONGEST_SLICE, Descent
from solver.search.fast.splitting import fresh_start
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
    left, patience = math.inf if iterations is None else iterations, _PATIENCE
    descent = Descent(rules, no_conflicts, rng, start.companies if start else None)
    while not (descent.solved and evaluate(problem, Plan(descent.plan)).feasible):
        if left <= 0 or time.perf_counter() >= deadline or (stop and stop()):
            return None
        if descent.is_over(patience):
            descent = Descent(rules, no_conflicts, rng, fresh_start(problem))
            patience *= 2
        left -= descent.advance(int(min(left, LONGEST_SLICE)))
    return Plan(descent.plan)
