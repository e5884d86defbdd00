"""The choice of a sample."""

from functools import partial

import streamlit as st

from dashboard.app.desk import Desk, action
from dashboard.app.samples import problem_of, sample_of
from dashboard.app.widgets import mirror
from sample_data import SAMPLES
from solver.model.wording import counted

_BY_TITLE = {sample.title: sample for sample in SAMPLES}


def show(desk: Desk) -> None:
    points = desk.problem.points
    sample = sample_of(points)
    own = f"Your own: {counted(len(points), 'point')}"
    mirror(
        st.selectbox,
        "Sample",
        sample.title if sample else own,
        partial(_load, desk),
        key="sample",
        options=[*([] if sample else [own]), *_BY_TITLE],
        label_visibility="collapsed",
    )


@action
def _load(desk: Desk, title: str) -> None:
    if title in _BY_TITLE:
        desk.put(desk.workspace.with_problem(problem_of(_BY_TITLE[title])))
        desk.page = "plan"
