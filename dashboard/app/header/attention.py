"""What stands in the way of a plan, and the click that removes it."""

from dataclasses import replace

import streamlit as st

from dashboard.app.parts import markup, merging
from dashboard.app.state import runs
from dashboard.app.state.desk import Desk, action
from dashboard.views.memo import once
from solver import Problem, Result
from solver.common import listed, percent
from solver.diagnosis import crowded_addresses, crowding_in, reasons_for
from solver.model import Suggestion


def show(desk: Desk) -> None:
    result = desk.workspace.result
    current = None if desk.workspace.is_stale else result
    if current and current.reasons:
        markup.callout("bad", "Why no plan exists", current.reasons)
    elif reasons := once(reasons_for, desk.problem):
        hint = "" if desk.run else " Solve looks for the nearest settings that work."
        markup.callout("bad", f"No plan can meet these settings.{hint}", reasons)
    elif current and current.status == "unknown" and current.violations:
        markup.callout("warning", "The rules that the closest attempt breaks", current.violations)
    if current and not desk.run:
        _offer_ways_out(desk, current)
    crowding = once(crowding_in, current) if current else once(crowded_addresses, desk.problem)
    if crowding:
        merging.offer(desk, crowding)


def _offer_ways_out(desk: Desk, result: Result) -> None:
    markup.bullets(result.advice)
    if not result.suggestions:
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown("**To get a plan:**", width="content")
        for position, suggestion in enumerate(result.suggestions):
            st.button(
                f"Set {_changes(result.problem, suggestion)} and solve",
                key=f"suggestion-{position}",
                type="primary",
                on_click=_follow,
                args=(desk, suggestion),
            )


def _changes(problem: Problem, suggestion: Suggestion) -> str:
    changed = {
        f"τ to {percent(suggestion.tau)}": suggestion.tau != problem.tau,
        f"β to {percent(suggestion.beta)}": suggestion.beta != problem.beta,
        f"σ to {suggestion.sigma:,}": suggestion.sigma != problem.sigma,
    }
    return listed([change for change, is_new in changed.items() if is_new]) or "nothing"


@action
def _follow(desk: Desk, suggestion: Suggestion) -> None:
    looser = replace(desk.problem, tau=suggestion.tau, beta=suggestion.beta, sigma=suggestion.sigma)
    desk.put(desk.workspace.with_problem(looser))
    runs.start_solve(desk, suggestion.plan)
