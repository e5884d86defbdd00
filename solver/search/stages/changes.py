"""Re-planning: changes as few points of the previous plan as possible."""

from typing import NamedTuple

from solver.bounds import exact, replanning
from solver.bounds.changes import least_changes
from solver.bounds.replanning import Replanning
from solver.common.arrays import Ints
from solver.search.attempt import any_plan
from solver.search.stages.refinement import Refinement
from solver.search.tally import CHANGES, limited


class _Limits(NamedTuple):
    patience: int
    parts: int
    """A repair goes at most one of so many parts of the way to the bound."""
    tries: int
    """How often saving a single change may fail."""


_THOROUGH, _QUICK = _Limits(4000, parts=4, tries=4), _Limits(1200, parts=2, tries=1)
_FROM_PREVIOUS = 0.15
"""The most time for a repair of the previous plan, as a part of what is left."""
_PROVABLE_POINTS = 600
_EFFORT = 0.1
"""For one question to the integer program, as a part of the time limit."""


def minimise_changes(refinement: Refinement) -> None:
    """Lowers the number of changed points until it meets a proven bound, or no more plans are
    found. A quick refinement leaves a last gap open."""
    run, graph, problem = refinement.run, refinement.graph, refinement.run.problem
    patience, parts, tries = _QUICK if refinement.is_quick else _THOROUGH
    bound = least_changes(problem, graph)

    def changes() -> int:
        return int(refinement.tally.used[CHANGES])

    def spare() -> int:
        """The changes that may yet be saved. None may, once time is up."""
        run.report(figure=changes())
        return 0 if run.interrupted() else changes() - bound

    def repair(most: int, start: Ints | None = None) -> bool:
        rules = limited(refinement.rules, CHANGES, most)
        # Under the limit, points may be locked that the start has changed.
        start = any_plan(rules, run.rng, refinement.tally.company if start is None else start)
        return refinement.repair(rules, patience, start, split_costs=(0,))  # splits are a later aim

    # Two attempts from the previous plan: at the bound, and for any gain at all.
    for is_at_bound in (True, False):
        if spare() > 0:
            with run.within(_FROM_PREVIOUS):
                repair(bound if is_at_bound else changes() - 1, refinement.rules.previous)
    is_small = exact.size(problem) <= replanning.LARGEST_SIZE
    if is_small and spare() > 0:
        bound = max(bound, Replanning(problem, graph, run.interrupted, whole=False).lower_bound)
    step = changes()
    while tries and spare() > 0:
        step = max(1, min(step, spare() // parts))
        if not repair(changes() - step):
            step, tries = step // 4, tries - (step == 1)

    is_provable = is_small and len(problem.points) <= _PROVABLE_POINTS
    if is_provable and not refinement.is_quick and spare() > 0:
        # Asks for a plan at the bound. Either the bound rises, or the search repairs the answer.
        program = Replanning(problem, graph, run.interrupted, whole=True)
        bound = max(bound, program.lower_bound)
        while spare() > 0:
            refuted, plan = program.settle(bound, _EFFORT * run.time_limit)
            if refuted:
                bound += 1
            elif plan is None or not repair(bound, plan):
                break
    run.finish()
    refinement.rules = limited(refinement.rules, CHANGES, changes())
    refinement.save()
    assert run.best and run.best.changed_points is not None
    # A plan is checked in full, so if it beats the bound, it is the one to believe.
    run.changes_lower_bound = bound if bound <= run.best.changed_points else None
