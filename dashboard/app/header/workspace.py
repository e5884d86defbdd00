"""Undo, redo, and the menu that saves and opens all the work."""

from functools import partial

import streamlit as st

from dashboard.app.parts.widgets import download, file_input
from dashboard.app.state.desk import Desk, action
from dashboard.app.state.store import KEPT_HOURS
from solver.files import Upload
from solver.workbench import Workspace, open_workspace, workspace_json


def show_undo(desk: Desk) -> None:
    can_undo, can_redo = desk.workspace.can_undo, desk.workspace.can_redo
    with st.container(key="undo", horizontal=True, width="content", gap="xxsmall", wrap=False):
        if not (can_undo or can_redo):
            return
        for label, step, possible in (
            ("Undo", Workspace.undo, can_undo),
            ("Redo", Workspace.redo, can_redo),
        ):
            st.button(
                label,
                icon=f":material/{label.lower()}:",
                help=f"{label} an edit or a solve. Locks stay.",
                disabled=not possible,
                on_click=desk.apply,
                args=(step,),
            )


def show_menu(desk: Desk) -> None:
    with st.popover("Workspace"), st.container(width=340):
        st.caption(
            "The workspace holds the points, shares, settings, locks and scenarios. The server "
            f"keeps it under this page's address for {KEPT_HOURS} hours after the tab closes, or "
            "until it restarts. Save it to keep it longer."
        )
        download(
            "Save workspace",
            lambda: workspace_json(desk.workspace),
            "dispersa-workspace.json",
            width="stretch",
        )
        file_input("Open a saved workspace", partial(_open, desk), key="workspace-file")


@action
def _open(desk: Desk, file: Upload) -> None:
    before, workspace = desk.workspace, open_workspace(file)
    desk.release()
    desk.put(workspace)
    desk.sweep = desk.compared = None
    desk.offer_back(before, "good", f"Opened {file.name}.")
