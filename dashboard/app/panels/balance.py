"""Each company's holdings against its share."""

import streamlit as st

from dashboard.app.parts.widgets import chart
from dashboard.app.state.desk import Desk
from dashboard.views.figures import balance_figure
from solver import Result
from solver.model import MEASURES, USERS


def show(desk: Desk, result: Result) -> None:
    measures = range(len(result.problem.bands.amounts))
    violations = result.evaluation.violations if result.evaluation else ()
    broken = {violation.measure for violation in violations}
    with st.container(horizontal=True, vertical_alignment="center"):
        measure = _choose(measures) if len(measures) > 1 else USERS
        if names := [MEASURES[measure] for measure in measures if measure in broken]:
            st.badge(f"Outside the band: {', '.join(names)}", color="red", icon=":material/error:")
    chart(balance_figure, result, measure, alt="Each company's deviation from its share")


def _choose(measures: range) -> int:
    return st.segmented_control(
        "Balance of",
        measures,
        default=USERS,
        required=True,
        format_func=lambda measure: MEASURES[measure].capitalize(),
        key="measure",
        label_visibility="collapsed",
    )
