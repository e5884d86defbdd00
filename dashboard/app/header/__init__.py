"""Above the map: the verdict or the run's progress, the menus, and whatever needs attention."""

import streamlit as st

from dashboard.app.header import attention, export, progress, summary, workspace
from dashboard.app.state.desk import Desk


def show_bar(desk: Desk) -> None:
    """The one line that stays in sight while the page scrolls."""
    if desk.run:
        progress.show_headline(desk.run)
    else:
        summary.show_headline(desk)
    with st.container(horizontal=True, width="content", gap="xsmall", wrap=False):
        workspace.show_undo(desk)
        workspace.show_menu(desk)
        export.show_menu(desk)


def show_details(desk: Desk) -> None:
    with st.container(key="summary", gap="xsmall"):
        if desk.run:
            progress.show_details(desk, desk.run)
        else:
            summary.show_details(desk)
    with st.container(key="attention", gap="xsmall"):
        attention.show(desk)
