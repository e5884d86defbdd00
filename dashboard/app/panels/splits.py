"""The points that more than one company serves."""

import streamlit as st

from dashboard.app.desk import Desk
from dashboard.app.memo import once
from dashboard.app.tables import place_list
from dashboard.app.widgets import chart
from dashboard.views.figures import splits_figure
from dashboard.views.lists import split_list
from solver import Result


def show(desk: Desk, result: Result) -> None:
    if len(result.problem.shares.products) == 1:
        st.caption("With one product, no point can be split.")
        return
    chart(splits_figure, result, alt="Split points used against σ, and between which companies")
    listing = once(split_list, result)
    if listing.places:
        place_list(desk, listing, key="splits", alt="The split points")
