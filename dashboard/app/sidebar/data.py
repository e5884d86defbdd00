"""The choice of a sample."""

from functools import partial

import streamlit as st

from dashboard.app.parts.widgets import mirror
from dashboard.app.state.desk import Desk, action
from dashboard.app.state.samples import problem_of, sample_of
from sample_data import SAMPLES
from solver import Problem
from solver.common import counted

_BY_TITLE = {sample.title: sample for sample in SAMPLES}


def show(desk: Desk) -> None:
    points = desk.problem.points
    sample = sample_of(points)
    own = f"Your own: {counted(len(points), 'site' if points.merge else 'point')}"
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
    if title not in _BY_TITLE:
        return
    before, sample = desk.workspace, _BY_TITLE[title]
    desk.put(before.with_problem(problem_of(sample)).with_settings(sample.settings))
    desk.page = "plan"
    if _is_own(before.problem):
        desk.offer_back(before, "warning", "The sample has replaced your own data.")


def _is_own(problem: Problem) -> bool:
    sample = sample_of(problem.points)
    if sample is None or problem.locks or problem.previous:
        return True
    untouched = problem_of(sample)
    return problem.points is not untouched.points or problem.shares is not untouched.shares
