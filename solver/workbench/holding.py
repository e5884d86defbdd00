"""Holding the plan still: a solve that takes the plan on screen as its previous plan."""

from dataclasses import replace

from solver.common.errors import InputError
from solver.matching.succession import likely_succession
from solver.model.plan import NOBODY, Plan, record_of
from solver.model.problem import Problem
from solver.model.result import Result
from solver.workbench.editing import Moves, Step
from solver.workbench.workspace import Workspace


def held_still(workspace: Workspace) -> tuple[Problem, Plan | None]:
    """The problem to solve, and the plan to start from. Last year's plan, if there is one, goes
    before the one on screen."""
    problem, anchor = workspace.problem, _anchor(workspace)
    if anchor is None or anchor.result.plan is None:
        return problem, None
    start, earlier = anchor.plan_for(problem), anchor.result.problem
    if start and (problem.collected & (start.companies == NOBODY)).any():
        start = None
    if problem.previous:
        return problem, start if earlier.previous is problem.previous else None
    record = record_of(earlier.points, earlier.shares, anchor.result.plan)
    likely = likely_succession(earlier.shares.companies, earlier.shares.products, problem.shares)
    try:
        return replace(problem, previous=likely.record(record)), start
    except InputError:  # the two have no companies or no products in common
        return problem, None


def step_of(result: Result, problem: Problem) -> Step:
    """A result for `held_still`'s problem as one for the planner's own. A previous plan without a
    cap rules nothing out, so every bound and reason holds for both."""
    if result.problem is problem:
        return Step(result)
    found, fewest = result.evaluation, result.changes_lower_bound
    evaluation = found and replace(found, problem=problem, changed=None)
    own = replace(result, problem=problem, evaluation=evaluation, changes_lower_bound=None)
    if found is None or found.changed is None or not found.feasible:
        return Step(own)
    return Step(own, moves=Moves(tuple(found.changed.tolist()), fewest))


def _anchor(workspace: Workspace) -> Step | None:
    """The latest plan that is more than a failed attempt. Another seed or method asks for another
    plan, and the paper's method knows no previous one."""
    settings = workspace.settings
    for step in (workspace.present, *reversed(workspace.past)) if settings.method == "fast" else ():
        if step and step.result.plan and step.result.status != "unknown":
            own = step.result.settings or settings
            return step if (own.seed, own.method) == (settings.seed, settings.method) else None
    return None
