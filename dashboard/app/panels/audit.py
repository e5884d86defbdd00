"""Checking a plan that was made elsewhere."""

from functools import partial

import streamlit as st

from dashboard.app.parts.widgets import file_input
from dashboard.app.state.desk import Desk, Notice, action
from dashboard.views.verdict import verdict
from solver import read_plan
from solver.files import UPLOAD_EXTENSIONS, Upload


def show(desk: Desk) -> None:
    st.caption(
        "Check a plan made elsewhere against the points, shares and tolerances in the sidebar, "
        "without solving. It needs the points' ids or positions, and a company column for each "
        "product, as in the exported CSV. It then shows on the map and in every tab."
    )
    file_input("Plan to check", partial(_audit, desk), key="audit", type=UPLOAD_EXTENSIONS)


@action
def _audit(desk: Desk, file: Upload) -> None:
    record = read_plan(file)
    desk.put(desk.workspace.audit(record))
    if result := desk.workspace.result:
        judged = verdict(result)
        sentences = [f"Checked {file.name}.", f"{judged.headline}.", *record.notes]
        desk.notice = Notice(judged.tone, " ".join(sentences))
