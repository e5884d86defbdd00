"""The sidebar, in working order: data, shares, tolerances, and Solve."""

import streamlit as st

from dashboard.app.parts import shares_table
from dashboard.app.sidebar import data, search, tolerances
from dashboard.app.state import runs
from dashboard.app.state.desk import Desk, Page


def show(desk: Desk) -> None:
    with st.container(key="controls", gap="xsmall"):
        _heading(desk, "Collection points", "Upload points", "points")
        data.show(desk)
        _heading(desk, "Market shares (%)", "Upload or edit", "shares")
        shares_table.show_table(desk, narrow=True)
        tolerances.show(desk)
        search.show(desk)
    with st.container(key="solve-bar", gap="xsmall"):
        shares_table.show_fault(desk, key="sidebar-scale")
        _solve_or_stop(desk)


def _heading(desk: Desk, title: str, link: str, page: Page) -> None:
    with st.container(
        horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"
    ):
        st.markdown(f"**{title}**", width="content")
        st.button(link, type="tertiary", on_click=desk.turn_to, args=(page,))


def _solve_or_stop(desk: Desk) -> None:
    if desk.run:
        st.button("Stop", icon=":material/stop:", width="stretch", on_click=runs.stop, args=(desk,))
        return
    previewing = desk.page == "points" and desk.points_draft is not None
    if previewing:
        st.caption("Use or cancel the uploaded points first.")
    st.button(
        "Solve",
        type="primary",
        icon=":material/play_arrow:",
        width="stretch",
        disabled=previewing or desk.shares_draft is not None,
        on_click=runs.start_solve,
        args=(desk,),
    )
