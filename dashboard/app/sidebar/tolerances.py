"""τ, β, σ and the time limit."""

from collections.abc import Callable

import streamlit as st

from dashboard.app.parts.numbers import COUNT, PERCENTAGE, number_field
from dashboard.app.parts.widgets import mirror
from dashboard.app.state.desk import Desk
from solver.model import TOLERANCE_LABELS, Tolerance

_STOPS_PER_MILLE = (*range(20), *range(20, 100, 5), *range(100, 300, 10), *range(300, 1001, 50))
"""Fine steps where tolerances are tight, since that is where they bite."""


def show(desk: Desk) -> None:
    problem = desk.problem
    _percentage(
        "tau",
        problem.tau,
        lambda tau: desk.change_problem(tau=tau),
        "How far each company's users may lie from its market share, up or down.",
    )
    graded = problem.points.quality is not None
    _percentage(
        "beta",
        problem.beta,
        lambda beta: desk.change_problem(beta=beta),
        "How far each company's number of good, mediocre and bad points may lie from its share."
        if graded
        else "These points have no quality grades, so this rule is off.",
        disabled=not graded,
    )
    splits, seconds = st.columns([6, 4])
    with splits:
        number_field(
            TOLERANCE_LABELS["sigma"],
            problem.sigma,
            lambda sigma: desk.change_problem(sigma=sigma),
            key="sigma",
            kind=COUNT,
            help="How many points may be served by more than one company.",
        )
    with seconds:
        number_field(
            "Time limit (s)",
            desk.workspace.settings.time_limit,
            lambda limit: desk.change_settings(time_limit=limit),
            key="time-limit",
        )


def _percentage(
    name: Tolerance,
    fraction: float,
    on_change: Callable[[float], None],
    meaning: str,
    *,
    disabled: bool = False,
) -> None:
    """A slider to explore with, and a field for an exact figure."""
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        mirror(
            st.select_slider,
            TOLERANCE_LABELS[name],
            fraction,
            on_change,
            key=name,
            options=sorted({fraction, *(stop / 1000 for stop in _STOPS_PER_MILLE)}),
            format_func=lambda stop: f"{100 * stop:.10g}%",
            help=meaning,
            disabled=disabled,
        )
        number_field(
            f"{TOLERANCE_LABELS[name]} in percent",
            100 * fraction,
            lambda percentage: on_change(round(percentage / 100, 12)),
            key=f"{name}-exact",
            kind=PERCENTAGE,
            label_visibility="collapsed",
            width=62,
            disabled=disabled,
        )
