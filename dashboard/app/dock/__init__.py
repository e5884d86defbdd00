"""The bar at the foot of the window: the answer to the last action, and the selected points."""

from typing import Literal

import streamlit as st

from dashboard.app.dock import editor, succession
from dashboard.app.parts import markup
from dashboard.app.state.desk import Desk, action

_UNSAVED = "Your changes are not being saved. You can work on, but use Save workspace to keep them."


def show(desk: Desk) -> None:
    with st.container(key="dock", gap="xsmall"):
        if desk.saving_fault:
            with st.container(key="unsaved", width="content"):
                markup.callout("bad", f"{_UNSAVED} {desk.saving_fault}")
        if desk.notice:
            with st.container(key="notice", horizontal=True, wrap=False, width="content"):
                markup.callout(desk.notice.tone, desk.notice.text)
                if desk.notice.remedy:
                    label, remedy = desk.notice.remedy
                    # Only the way out of a fault is urged, and never the way back from a success.
                    look: Literal["primary", "secondary"] = (
                        "primary" if desk.notice.tone == "bad" else "secondary"
                    )
                    st.button(label, key="remedy", type=look, on_click=remedy, args=(desk,))
                st.button("Dismiss", type="tertiary", on_click=_dismiss, args=(desk,))
        if desk.page == "plan" and desk.selection.points:
            with st.container(key="point-editor", horizontal=True, gap="xsmall"):
                editor.show(desk)
    if desk.question:
        succession.ask(desk, desk.question)


@action
def _dismiss(desk: Desk) -> None:
    desk.notice = None
