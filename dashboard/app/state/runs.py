"""Starts solves and sweeps in the background, and brings their outcome to the desk."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from dashboard.app.state.desk import Desk, Notice, action
from dashboard.app.state.jobs import Job, JobQueue
from dashboard.app.state.underway import Cause, Solving, Sweeping
from solver import InputError, Plan, Result
from solver.model import Progress, Tolerance
from solver.solving import prepare, solve_with
from solver.workbench import Step, Workspace, held_still, same_places, step_of, sweep_with

QUEUE = JobQueue()

_QUICK_SECONDS = 0.6
"""A run that ends this soon is drawn in answer to its click, with no progress in between."""
_LIVE_SECONDS = 2
"""Changes solve by themselves on points that have had a plan this soon."""


@action
def start_solve(desk: Desk, start: Plan | None = None) -> None:
    """Stays as close to the plan on screen as the dispersion allows."""
    _begin(desk, _solving(desk.workspace, "click", start))


@action
def start_afresh(desk: Desk) -> None:
    _begin(desk, _solving(replace(desk.workspace, present=None, past=()), "click"))


@action
def solve_for_longer(desk: Desk, time_limit: float) -> None:
    desk.change_settings(time_limit=time_limit)
    start_solve(desk, desk.workspace.start)


def solve_for_first_visit(desk: Desk) -> None:
    _begin(desk, _solving(desk.workspace, "first visit"))


def catch_up(desk: Desk) -> None:
    """Before the page is drawn: takes a finished run's outcome, and answers the latest change."""
    with desk.lock:
        collect(desk)
        gives_way = desk.run is None or _cause(desk.run) == "change"
        if desk.unanswered and gives_way and desk.page == "plan" and not desk.shares_draft:
            desk.unanswered = False
            desk.release()
            if desk.live and desk.workspace.is_stale and _is_quick(desk.workspace):
                _begin(desk, _solving(desk.workspace, "change"))
                collect(desk)


@action
def start_sweep(desk: Desk, vary: Tolerance, values: Sequence[float]) -> None:
    workspace = desk.workspace

    def sweep(job: Job[tuple[Result, ...], tuple[Result, ...]]) -> tuple[Result, ...]:
        return sweep_with(
            workspace.problem,
            workspace.settings,
            vary,
            values,
            on_progress=job.reports.append,
            stop=job.should_stop,
        )

    job = Job(partial(prepare, workspace.settings.method), sweep)
    _begin(desk, Sweeping(job, workspace, vary, tuple(values)))


@action
def stop(desk: Desk) -> None:
    if desk.run:
        desk.run.job.stop()
        desk.run.job.wait(_QUICK_SECONDS)


def collect(desk: Desk) -> None:
    with desk.lock:
        run = desk.run
        if run is None or run.job.stage != "done":
            return
        desk.run = None
        if run.job.error:
            desk.notice = Notice("bad", _explain(run.job.error))
        elif run.job.outcome is None:
            desk.notice = Notice("fair", "Stopped before the search began. Nothing has changed.")
        elif isinstance(run, Sweeping):
            desk.sweep = run if run.results else desk.sweep
            if len(run.results) < len(run.values):
                done = f"{len(run.results)} of {len(run.values)} values"
                desk.notice = Notice("fair", f"The sweep was stopped after {done}.")
        else:
            is_untouched = run.cause == "first visit" and desk.workspace is desk.saved
            workspace = desk.workspace.with_run(run.job.outcome)
            desk.saved = workspace if is_untouched else desk.saved
            desk.put(workspace)


def _solving(workspace: Workspace, cause: Cause, start: Plan | None = None) -> Solving:
    def solve(job: Job[Progress, Step]) -> Step:
        problem, shown = held_still(workspace)
        result = solve_with(
            problem,
            workspace.settings,
            start=start or shown,
            on_progress=job.reports.append,
            stop=job.should_stop,
        )
        return replace(step_of(result, workspace.problem), passing=cause == "change")

    return Solving(Job(partial(prepare, workspace.settings.method), solve), workspace, cause)


def _cause(run: Solving | Sweeping) -> Cause:
    return run.cause if isinstance(run, Solving) else "click"


def _is_quick(workspace: Workspace) -> bool:
    """A plan that was edited or audited is the planner's own, and only a click replaces it."""
    shown = workspace.result
    if shown is None or shown.settings is None:
        return False
    return any(
        result.settings
        and result.settings.method == workspace.settings.method
        and result.seconds <= _LIVE_SECONDS
        and (result.feasible or result is shown)
        and same_places(result.problem.points, workspace.problem.points)
        for result in (shown, *(scenario.result for scenario in workspace.scenarios))
    )


def _begin(desk: Desk, run: Solving | Sweeping) -> None:
    desk.release()
    desk.run, desk.page, desk.unanswered = run, "plan", False
    QUEUE.submit(run.job)
    run.job.wait(_QUICK_SECONDS)


def _explain(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    return (
        f"The run failed ({type(error).__name__}: {error}). Your plan and settings are as they "
        "were. Solve again; if it fails again, the terminal that runs Dispersa has the details."
    )
