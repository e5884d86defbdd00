"""Shows the map on the page and reports the points that are clicked or lassoed."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path

import streamlit as st
from streamlit.components.v1 import declare_component
from streamlit_folium import st_folium

from dashboard.views.map import Focus, area_parcels, assets, base_map, base_parcels, colouring
from solver import Points, Result


def show_map(
    points: Points,
    result: Result | None = None,
    *,
    locked: Sequence[int] = (),
    differing: Sequence[int] = (),
    changed: Sequence[int] = (),
    selected: Sequence[int] = (),
    focus: Focus | None = None,
    company: str | None = None,
    on_click: Callable[[int], None] | None = None,
    on_select: Callable[[tuple[int, ...]], None] | None = None,
    height: int = 520,
    key: str = "map",
) -> None:
    """Points are named by index. The frame lasts, with its view, as long as `points` are alike."""

    def report() -> None:
        told = st.session_state[key]
        named = tuple(point for point in told.get("points", ()) if point in range(len(points)))
        if told.get("gesture") == "click" and on_click and named:
            on_click(named[0])
        elif told.get("gesture") == "lasso" and on_select:
            on_select(named)

    st.html(Path(__file__).with_suffix(".css"))
    join = f"(view) => joinDashboard(view, {json.dumps(bool(on_select))})"
    later = (*assets.LATER_SCRIPTS, assets.STATIC / "in_dashboard.js")
    st_folium(
        base_map(points, join, _urls(assets.FIRST_SCRIPTS), _urls(later)),
        feature_group_to_add=colouring(
            result,
            locked=locked,
            differing=differing,
            changed=changed,
            selected=selected,
            focus=focus,
            company=company,
        ),
        key=key,
        height=height,
        width=None,
        returned_objects=[],
        on_change=report,
        render=False,
    )
    # The areas come last, so that the points show while those are being made.
    with st.container(key=f"{key}-parcels"):
        for parcel in base_parcels(points):
            st.html(parcel.html)
        for parcel in area_parcels(result):
            st.html(parcel.html)


def _urls(scripts: Sequence[Path]) -> list[str]:
    """Streamlit serves a component's folder beside that of the map's own frame."""
    served = {
        assets.LEAFLET: declare_component("leaflet", path=assets.LEAFLET).name,
        assets.STATIC: declare_component("static", path=assets.STATIC).name,
    }
    return [f"../{served[script.parent]}/{script.name}" for script in scripts]
