"""Planning from last year's plan, with as few changes as possible."""

from functools import partial

import streamlit as st

from dashboard.app.panels.audit import with_plan
from dashboard.app.panels.handovers import show_handovers
from dashboard.app.parts import markup
from dashboard.app.parts.numbers import Number, number_field
from dashboard.app.parts.sheets import offer_sheets, sheet_input
from dashboard.app.state.desk import Desk, action
from dashboard.views.memo import once
from solver import Result
from solver.common import counted
from solver.files import Upload
from solver.matching import PlanRecord
from solver.model import record_of
from solver.workbench import handovers


def show(desk: Desk) -> None:
    st.caption(
        "With a previous plan, Solve aims first at the rules, then at dispersion, then at the "
        "fewest changed points, and last at spread. Points are matched by id, or else by position."
    )
    if desk.problem.previous is None:
        _show_loading(desk)
    else:
        _show_previous(desk, desk.problem.previous)


def _show_loading(desk: Desk) -> None:
    sheet_input("Last year's plan", partial(_load, desk), key="previous")
    result = desk.workspace.result
    if result and result.plan:
        st.button("Use the plan on screen as the previous plan", on_click=_keep, args=(desk,))


def _show_previous(desk: Desk, previous: PlanRecord) -> None:
    problem, result = desk.problem, desk.workspace.result
    markup.subject("A previous plan is loaded.", f"It has {counted(len(previous.ids), 'point')}.")
    markup.bullets([*previous.notes, *(problem.matching.notes if problem.matching else ())])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        number_field(
            "Changed points allowed",
            problem.max_changes,
            lambda cap: desk.change_problem(max_changes=cap),
            key="max-changes",
            kind=Number(whole=True, optional=True),
            placeholder="No limit",
            width=200,
        )
        st.button(
            "Remove the previous plan",
            on_click=partial(desk.change_problem, previous=None, max_changes=None),
        )
    offer_sheets(partial(_load, desk), key="previous")
    if result and result.plan and result.problem.previous is previous:
        _show_changes(desk, result)
    else:
        st.caption("Enter this year's shares or points, then click Solve.")


def _show_changes(desk: Desk, result: Result) -> None:
    changes = once(handovers, result)
    points = len({change.point for change in changes})
    st.subheader(f"{counted(points, 'point changes', 'points change')} hands", anchor=False)
    if changes:
        show_handovers(desk, result, changes, "handovers")


@action
def _load(desk: Desk, file: Upload, sheet: str | None) -> None:
    with_plan(desk, file, sheet, lambda record: desk.change_problem(previous=record))


@action
def _keep(desk: Desk) -> None:
    result = desk.workspace.result
    if result and result.plan:
        previous = record_of(result.problem.points, result.problem.shares, result.plan)
        desk.change_problem(previous=previous)
