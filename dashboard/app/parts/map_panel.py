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
    changed: Sequence[int] = (),
    selected: Sequence[int] | int | None = (),
    focus: Focus | None = None,
    company: str | None = None,
    on_click: Callable[[int], None] | None = None,
    on_select: Callable[[tuple[int, ...]], None] | None = None,
    height: int = 520,
    key: str = "map",
) -> None:
    """Points are named by index. The frame lasts, with its view, as long as `points` are alike."""

    if selected is None or isinstance(selected, int):
        selected = () if selected is None else (selected,)

    def report() -> None:
        told = st.session_state[key]
        named = tuple(point for point in told.get("points", ()) if point in range(len(points)))
        if told.get("gesture") == "click" and on_click and named:
            on_click(named[0])
        elif told.get("gesture") == "lasso" and on_select:
            on_select(named)

    st_folium(
        base_map(points, "joinDashboard", _script_urls(points.geographic)),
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


def _script_urls(geographic: bool) -> list[str]:
    """Streamlit serves a component's folder beside that of the map's own frame."""
    served = {
        assets.LEAFLET: declare_component("leaflet", path=assets.LEAFLET).name,
        assets.STATIC: declare_component("static", path=assets.STATIC).name,
    }
    scripts = [*assets.script_files(geographic), assets.STATIC / "in_dashboard.js"]
    return [f"../{served[script.parent]}/{script.name}" for script in scripts]
