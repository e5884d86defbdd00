"""Above the map: the verdict or the run's progress, the menus, and whatever needs attention."""

import streamlit as st

from dashboard.app.desk import Desk
from dashboard.app.header import attention, export, progress, summary, workspace


def show(desk: Desk) -> None:
    with st.container(key="top"):
        with st.container(key="summary", gap="xxsmall"):
            if desk.run:
                progress.show(desk, desk.run)
            else:
                summary.show(desk)
        with st.container(key="menus", horizontal=True, width="content", gap="xsmall", wrap=False):
            workspace.show_undo(desk)
            workspace.show_menu(desk)
            export.show_menu(desk)
    with st.container(key="attention", gap="xsmall"):
        attention.show(desk)
