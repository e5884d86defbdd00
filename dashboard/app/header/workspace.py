"""Undo, redo, and the menu that saves and opens all the work."""

from functools import partial

import streamlit as st

from dashboard.app.parts import markup
from dashboard.app.parts.widgets import download, file_input
from dashboard.app.state import server
from dashboard.app.state.desk import Desk, Notice, action
from dashboard.app.state.shelf import KEPT_DAYS
from solver import InputError
from solver.files import Upload
from solver.workbench import Workspace, open_workspace, workspace_json

_MOST_LISTED = 20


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
                help=f"{label} an edit or a solve. Locks that you set yourself stay.",
                disabled=not possible,
                on_click=desk.apply,
                args=(step,),
            )


def show_menu(desk: Desk) -> None:
    with st.popover("Workspace"), st.container(width=360, gap="xsmall"):
        st.caption(
            "The workspace holds the points, shares, settings, locks and scenarios. Every change "
            "is saved by itself on the computer that runs Dispersa, under this page's address, "
            f"for {KEPT_DAYS} days. Save it as a file to keep it longer or to pass it on."
        )
        with st.container(horizontal=True, gap="xsmall"):
            make = partial(_file_of, desk, server.this_tab())
            download("Save workspace", make, "dispersa-workspace.json")
            st.button("Delete this work", on_click=server.delete_this_work, args=(desk,))
        file_input("Open a saved workspace", partial(_open, desk), key="workspace-file")
        _show_other_work(desk)


def _show_other_work(desk: Desk) -> None:
    if others := server.other_work():
        st.markdown("**Your other work in this browser**")
    for saved in others[:_MOST_LISTED]:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
            markup.subject(saved.date, saved.title)
            st.button("Open", key=f"open-{saved.key}", on_click=server.go_to, args=(saved,))
            st.button(
                "Delete", key=f"delete-{saved.key}", on_click=server.delete, args=(desk, saved)
            )


def _file_of(desk: Desk, tab: str) -> bytes:
    """It is made outside any run of the page, so a refusal has to be brought there."""
    try:
        return workspace_json(desk.workspace)
    except InputError as error:
        desk.notice = Notice("bad", str(error))
        server.redraw(tab)
        raise


@action
def _open(desk: Desk, file: Upload) -> None:
    before = desk.workspace
    desk.replace_all(open_workspace(file))
    desk.offer_back(before, "good", f"Opened {file.name}.")
