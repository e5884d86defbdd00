"""How well the plan separates neighbours over the whole map, beyond its one closest pair."""

import streamlit as st

from dashboard.app.parts.tables import place_list
from dashboard.app.parts.widgets import chart
from dashboard.app.state.desk import Desk
from dashboard.views.figures import closest_pairs_figure, distances_figure, monopoly_figure
from dashboard.views.lists import closest_pair_list, spot_list
from dashboard.views.memo import once
from solver import Result


def show(desk: Desk, result: Result) -> None:
    left, right = st.columns(2)
    with left:
        chart(monopoly_figure, result, alt="Neighbour clash and local majority")
    with right:
        chart(distances_figure, result, alt="Distances to the nearest point of the same company")

    st.subheader("Spots where one company dominates", anchor=False)
    spots = once(spot_list, result)
    if spots.places and len(result.problem.shares.companies) <= 2:
        st.caption(
            "With two companies or fewer, one has three of any five points in every plan. "
            "Judge this plan by its neighbour clash."
        )
    elif spots.places:
        place_list(desk, spots, key="spots", alt="Spots where one company dominates")
    else:
        st.caption("None: no company serves three or more of any five nearest points.")

    st.subheader("Each company's closest pair", anchor=False)
    chart(closest_pairs_figure, result, alt="Each company's closest pair")
    place_list(desk, once(closest_pair_list, result), key="pairs", alt="The closest pairs")
