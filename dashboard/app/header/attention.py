"""What stands in the way of a plan, and the click that removes it."""

from dataclasses import replace

import streamlit as st

from dashboard.app.parts import markup, merging
from dashboard.app.state import runs
from dashboard.app.state.desk import Desk, action
from dashboard.views.memo import once
from solver import Problem, Result
from solver.common import counted, listed, percent
from solver.diagnosis import crowded_addresses, crowding_in, reasons_for
from solver.model import TOLERANCE_LABELS, Suggestion
from solver.workbench import withdrawal_notice


def show(desk: Desk) -> None:
    result = desk.workspace.result
    current = None if desk.workspace.is_stale else result
    if withdrawn := withdrawal_notice(desk.workspace):
        markup.callout("warning", withdrawn)
    if current and current.reasons:
        markup.callout("bad", "Why no plan exists", current.reasons)
    elif reasons := once(reasons_for, desk.problem):
        hint = "" if desk.run else " Solve looks for the nearest settings that work."
        markup.callout("bad", f"No plan can meet these settings.{hint}", reasons)
    elif current and current.status == "unknown" and current.violations:
        markup.callout("warning", "The rules that the closest attempt breaks", current.violations)
    if current and current.settings and not (current.feasible or desk.run):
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
    rho = "off" if suggestion.rho is None else f"to {percent(suggestion.rho)}"
    wording = {
        "tau": f"τ to {percent(suggestion.tau)}",
        "beta": f"β to {percent(suggestion.beta)}",
        "leeway": f"the leeway to {counted(suggestion.leeway, 'point')}",
        "rho": f"ρ {rho}",
        "sigma": f"σ to {suggestion.sigma:,}",
    }
    new = (name for name in wording if getattr(suggestion, name) != getattr(problem, name))
    return listed([wording[name] for name in new]) or "nothing"


@action
def _follow(desk: Desk, suggestion: Suggestion) -> None:
    looser = {name: getattr(suggestion, name) for name in TOLERANCE_LABELS}
    desk.put(desk.workspace.with_problem(replace(desk.problem, **looser)))
    runs.start_solve(desk, suggestion.plan)
