"""Starts solves and sweeps in the background, and brings their outcome to the desk."""

from collections.abc import Sequence
from functools import partial

from dashboard.app.state.desk import Desk, Notice, Solving, Sweeping, action
from dashboard.app.state.jobs import Job, JobQueue
from solver import InputError, Plan, Result
from solver.model import Progress, Tolerance
from solver.solving import prepare, solve_with
from solver.workbench import sweep_with

QUEUE = JobQueue()

_QUICK_SECONDS = 0.6
"""A run that ends this soon is drawn in answer to its click, with no progress in between."""


@action
def start_solve(desk: Desk, start: Plan | None = None) -> None:
    workspace = desk.workspace

    def solve(job: Job[Progress, Result]) -> Result:
        return solve_with(
            workspace.problem,
            workspace.settings,
            start=start,
            on_progress=job.reports.append,
            stop=job.should_stop,
        )

    _begin(desk, Solving(Job(partial(prepare, workspace.settings.method), solve), workspace))


@action
def solve_for_longer(desk: Desk, time_limit: float) -> None:
    desk.change_settings(time_limit=time_limit)
    start_solve(desk, desk.workspace.start)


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
            desk.put(desk.workspace.with_result(run.job.outcome))


def _begin(desk: Desk, run: Solving | Sweeping) -> None:
    desk.release()
    desk.run, desk.page = run, "plan"
    QUEUE.submit(run.job)
    run.job.wait(_QUICK_SECONDS)


def _explain(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    return (
        f"The run failed ({type(error).__name__}: {error}). Your plan and settings are as they "
        "were. Solve again; if it fails again, the terminal that runs Dispersa has the details."
    )
