"""The sidebar, in working order: data, shares, tolerances, and Solve."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.app.parts import markup, shares_table
from dashboard.app.parts.widgets import mirror
from dashboard.app.sidebar import data, search, tolerances
from dashboard.app.state import runs
from dashboard.app.state.desk import Desk, Page, action
from solver import Problem
from solver.common import counted, listed


def show(desk: Desk) -> None:
    with st.container(key="controls", gap="xsmall"):
        _heading(desk, "Collection points", "Upload points", "points")
        data.show(desk)
        _heading(desk, "Market shares (%)", "Upload or edit", "shares")
        shares_table.show_in_sidebar(desk)
        shares_table.show_fault(desk, key="sidebar-scale")
        tolerances.show(desk)
        _name_unseen_rules(desk.problem)
        search.show(desk)
    with st.container(key="solve-bar", gap="xsmall"):
        _solve_or_stop(desk)


def _heading(desk: Desk, title: str, link: str, page: Page) -> None:
    with _spread_out():
        st.markdown(f"**{title}**", width="content")
        st.button(link, type="tertiary", on_click=desk.turn_to, args=(page,))


def _name_unseen_rules(problem: Problem) -> None:
    """Those that shape the plan but have their controls elsewhere."""
    rules = {
        "the carry-over": problem.carried.any(),
        counted(len(problem.locks), "lock"): problem.locks,
        "the previous plan": problem.previous,
    }
    if in_force := [name for name, is_set in rules.items() if is_set]:
        markup.remark(f"Also in force: {listed(in_force)}.")


def _solve_or_stop(desk: Desk) -> None:
    obstacle = _obstacle(desk)
    with _spread_out():
        mirror(
            st.toggle,
            "Solve as I go",
            desk.live,
            lambda live: _set_live(desk, live),
            key="live",
            help="While runs are quick, a change of a tolerance or a share solves by itself.",
        )
        st.button(
            "Start afresh",
            type="tertiary",
            help="Solve stays close to the plan on screen. This searches without regard to it.",
            disabled=bool(obstacle or desk.run),
            on_click=runs.start_afresh,
            args=(desk,),
        )
    if desk.run:
        st.button("Stop", icon=":material/stop:", width="stretch", on_click=runs.stop, args=(desk,))
        return
    st.button(
        "Solve",
        help=obstacle or None,
        type="primary",
        icon=":material/play_arrow:",
        width="stretch",
        disabled=bool(obstacle),
        on_click=runs.start_solve,
        args=(desk,),
    )


def _obstacle(desk: Desk) -> str:
    if desk.page == "points" and desk.points_draft:
        return "Use or cancel the uploaded points first."
    return "Correct the shares first." if desk.shares_draft else ""


def _spread_out() -> DeltaGenerator:
    return st.container(
        horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"
    )


@action
def _set_live(desk: Desk, live: bool) -> None:
    desk.live, desk.unanswered = live, True
