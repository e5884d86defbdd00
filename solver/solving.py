"""`solve`: the order in which proofs, searches and explanations take their turns."""

from collections.abc import Callable
from dataclasses import replace

from solver.bounds import quick_bound
from solver.diagnosis import reasons_for, suggest
from solver.model.graph import Interrupted, close_pairs
from solver.model.ladder import Ladder
from solver.model.paper_settings import PaperSettings
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.result import Ending, Progress, Result
from solver.model.settings import DEFAULT_TIME_LIMIT, Method, Settings
from solver.search import fast, paper
from solver.search.run import Run
from solver.warmup import prepare

_SPREAD_SECONDS_PER_POINT = 4e-5
_MOST_FOR_SPREADING, _FOR_KEEPING = 0.2, 0.3
"""Fractions of the time limit that the search for dispersion leaves to the later aims."""


def solve(
    problem: Problem,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    method: Method = "fast",
    iterations: int | None = None,
    gap: float = 0.0,
    spread: bool | None = None,
    paper: PaperSettings | None = None,
    start: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    """Finds the most dispersed plan that keeps every rule, and a bound on how good any can be.

    The run ends on a proof, within `gap` of the bound, at `time_limit` seconds, after
    `iterations`, when it has stopped improving, or when `stop()` is true, always with the best
    plan so far. A `seed` with an iteration limit reproduces a plan. `start` is a plan to begin
    from, feasible or not.
    """
    settings = Settings(time_limit, seed, method, iterations, gap, spread, paper or PaperSettings())
    return solve_with(problem, settings, start=start, on_progress=on_progress, stop=stop)


def solve_with(
    problem: Problem,
    settings: Settings,
    *,
    start: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    if settings.method == "paper":
        paper.require_supported(problem)
    prepare(settings.method)
    run = Run(problem, settings, on_progress, stop)
    run.report()
    run.reasons = reasons_for(problem)
    ending = "proof" if run.reasons else _search(run, start)
    if run.dispersion is not None:
        _refine(run)
    elif not run.stop_requested():
        return _with_suggestions(run, ending)
    return run.result(ending)


def _search(run: Run, start: Plan | None) -> Ending:
    problem, limit = run.problem, run.settings.time_limit
    run.deadline = (
        limit - _spreading_seconds(run) - (_FOR_KEEPING * limit if problem.previous else 0)
    )
    run.tighten(quick_bound(problem, run.interrupted))
    run.phase = "searching"
    if run.settings.method == "paper":
        paper.search(run, start)
        return run.ending() or "stalled"
    return fast.maximise_dispersion(run, start)


def _spreading_seconds(run: Run) -> float:
    needed = 0.05 + _SPREAD_SECONDS_PER_POINT * len(run.problem.points)
    return min(needed, _MOST_FOR_SPREADING * run.settings.time_limit) * run.settings.spreads


def _refine(run: Run) -> None:
    """The later aims, in order: the fewest changed points, then spread."""
    keeps = run.problem.previous is not None
    run.deadline = run.settings.time_limit
    if run.floor is None or run.interrupted() or not (keeps or run.settings.spreads):
        return
    try:
        graph = close_pairs(run.problem.points.space, Ladder.at(run.floor), run.interrupted)
    except Interrupted:
        return
    if keeps:
        run.phase, run.deadline = "keeping", run.settings.time_limit - _spreading_seconds(run)
        run.report()
        fast.keep_previous(run, graph)
    if run.settings.spreads:
        run.phase, run.deadline = "spreading", run.settings.time_limit
        run.report()
        fast.spread(run, graph)


def _with_suggestions(run: Run, ending: Ending) -> Result:
    run.phase = "suggesting"
    run.report()
    suggestions, advice = suggest(
        run.problem,
        seed=run.settings.seed,
        seconds=run.settings.time_limit - run.seconds,
        stop=run.stop_requested,
    )
    for suggestion in suggestions:
        # A plan found at looser tolerances may happen to keep the planner's own.
        if run.offer(suggestion.plan.companies).feasible:
            return run.result(ending)
    return replace(run.result(ending), suggestions=suggestions, advice=advice)
