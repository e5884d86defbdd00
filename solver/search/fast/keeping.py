"""Re-planning: at the dispersion reached, change as few points of the previous plan as possible."""

import numpy as np

from solver.bounds import exact
from solver.common.arrays import Ints
from solver.geometry.graph import Graph
from solver.search.fast.descent import Descent
from solver.search.run import Run
from solver.search.tally import CHANGES, Rules, rules_of

_PATIENCE = 4000
_EXACT_SIZE = 1000
"""In choices of a company for a product at a point."""


def keep_previous(run: Run, graph: Graph) -> None:
    """Makes the number of changes a rule, and lowers it for as long as plans are found."""
    rules = rules_of(run.problem)
    _try_cap(run, rules, graph, _changes(run) - 1, start=None)
    cut = _changes(run) // 2
    while _changes(run) and not run.interrupted():
        cut = max(1, min(cut, _changes(run) // 2))
        assert run.best
        if not _try_cap(run, rules, graph, _changes(run) - cut, run.best.plan.companies):
            if cut == 1:
                break
            cut //= 4
    if _changes(run) and exact.size(run.problem) <= _EXACT_SIZE and not run.interrupted():
        plan = exact.fewer_changes(run.problem, graph, _changes(run), run.interrupted)
        if plan is not None:
            run.refine(plan)


def _changes(run: Run) -> int:
    assert run.best and run.best.changed is not None
    return len(run.best.changed)


def _try_cap(run: Run, rules: Rules, graph: Graph, cap: int, start: Ints | None) -> bool:
    capped = rules._replace(budget=np.array(rules.budget))
    capped.budget[CHANGES] = max(cap, 0)
    descent = Descent(capped, graph, run.rng, start)
    while not (descent.is_over(_PATIENCE) or run.interrupted()):
        descent.advance()
        run.report()
    return descent.solved and run.refine(descent.plan)
