"""Shows the map on the page and reports clicks on its points."""

from collections.abc import Callable, Sequence

import streamlit as st
from streamlit.components.v1 import declare_component
from streamlit_folium import st_folium

from dashboard.views.map import Focus, assets, base_map, colouring
from solver import Points, Result


def show_map(
    points: Points,
    result: Result | None = None,
    *,
    locked: Sequence[int] = (),
    differing: Sequence[int] = (),
    selected: int | None = None,
    focus: Focus | None = None,
    on_click: Callable[[int], None] | None = None,
    height: int = 520,
    key: str = "map",
) -> None:
    """Points are named by index. The frame lasts, with its view, as long as `points` are alike."""

    def report_click() -> None:
        point = st.session_state[key].get("point")
        if on_click is not None and isinstance(point, int) and 0 <= point < len(points):
            on_click(point)

    st_folium(
        base_map(points, "joinDashboard", _script_urls(points.geographic)),
        feature_group_to_add=colouring(
            result, locked=locked, differing=differing, selected=selected, focus=focus
        ),
        key=key,
        height=height,
        width=None,
        returned_objects=[],
        on_change=report_click,
        render=False,
    )


def _script_urls(geographic: bool) -> list[str]:
    """Streamlit serves a component's folder beside that of the map's own frame."""
    served = {
        assets.LEAFLET: declare_component("leaflet", path=assets.LEAFLET).name,
        assets.STATIC: declare_component("static", path=assets.STATIC).name,
    }
    scripts = [*assets.script_files(geographic), assets.STATIC / "in_dashboard.js"]
    return [f"../{served[script.parent]}/{script.name}" for script in scripts]
