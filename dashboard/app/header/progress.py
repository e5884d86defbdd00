"""The run that is under way. This is all that polls, and it is on the page only during a run."""

import streamlit as st

from dashboard.app import markup, runs
from dashboard.app.desk import Desk, Solving, Sweeping
from dashboard.app.jobs import RUNS_AT_ONCE
from dashboard.views.verdict import progress_line
from solver.solving import is_compiled

_POLL_SECONDS = 0.4


@st.fragment(run_every=_POLL_SECONDS)
def show(desk: Desk, run: Solving | Sweeping) -> None:
    if run.job.stage == "done" or desk.run is not run:
        st.rerun()
    title, detail, done = _describe(run)
    markup.headline("fair", "Stopping…" if run.job.is_stopping() else title)
    markup.remark(detail)
    st.progress(min(done, 1.0))


def _describe(run: Solving | Sweeping) -> tuple[str, str, float]:
    job, settings = run.job, run.workspace.settings
    if job.stage == "queued":
        place = runs.QUEUE.place_of(job)
        detail = f"The server takes {RUNS_AT_ONCE} runs at a time. Yours is number {place} in line."
        return "Waiting for a turn…", detail, 0.0
    if job.stage == "preparing":
        if is_compiled(settings.method):
            return "Getting ready…", "Loading the search.", 0.0
        detail = (
            "The search is being compiled for this computer, which takes up to half a minute and "
            f"happens only once. Your run starts right after. Waited {job.seconds:.0f} s."
        )
        return "Getting ready…", detail, job.seconds / (job.seconds + 10)
    if isinstance(run, Sweeping):
        finished, values = len(run.results), len(run.values)
        return "Sweeping…", f"{finished} of {values} values are solved.", finished / values
    facts = [progress_line(last, run.workspace.problem.points) for last in run.job.reports[-1:]]
    clock = f"{job.seconds:.0f} of at most {settings.time_limit:g} s. Stop keeps the best plan."
    return "Solving…", " · ".join([*facts, clock]), job.seconds / settings.time_limit
