"""The layout of the page."""

from pathlib import Path

import streamlit as st

from dashboard.app import dock, header, inputs, panels, scrolling, sidebar
from dashboard.app.panels.compare import differing_points
from dashboard.app.parts import markup
from dashboard.app.parts.map_panel import show_map
from dashboard.app.state import runs, server
from dashboard.app.state.desk import Desk
from dashboard.app.state.samples import sample_of
from dashboard.app.state.shelf import KEPT_DAYS
from solver.inputs import FREE

_FOLDER = Path(__file__).parent


def show_page() -> None:
    st.set_page_config(
        "Dispersa", _FOLDER / "icon.svg", layout="wide", initial_sidebar_state=350, menu_items={}
    )
    st.logo(_FOLDER / "icon.svg", size="small")
    st.html(_FOLDER / "page.css")
    desk = server.desk_of_this_tab()
    runs.collect(desk)
    with st.sidebar:
        sidebar.show(desk)
    with st.container(key=f"page-{desk.page}"):
        if desk.page == "plan":
            _show_plan(desk)
        else:
            inputs.show(desk)
    dock.show(desk)
    with st.container(key="cookie"):
        _remember_browser(desk.browser)


def _remember_browser(secret: str) -> None:
    """By this cookie, the bare address offers a browser its own work."""
    cookie = f"{server.BROWSER_COOKIE}={secret}; max-age={400 * 86400}; samesite=strict"
    st.html(f'<script>document.cookie = "{cookie}";</script>', unsafe_allow_javascript=True)


def _show_plan(desk: Desk) -> None:
    # Each part has a container of its own, so that the map keeps its place and is never rebuilt.
    with st.container(key="bar", horizontal=True, vertical_alignment="center", wrap=False):
        header.show_bar(desk)
    with st.container(key="stage", gap="xsmall"):
        header.show_details(desk)
        with st.container(key="map-frame"):
            _show_map(desk)
    with st.container(key="scripts"):
        scrolling.to_whatever_opens()
        scrolling.to_the_map(desk.focus)
    with st.container(key="panels"):
        panels.show(desk)
    with st.container(key="footer"):
        _show_footer(desk)


def _show_map(desk: Desk) -> None:
    show_map(
        desk.problem.points,
        desk.workspace.result,
        locked=(desk.problem.locked != FREE).any(axis=1).nonzero()[0].tolist(),
        differing=differing_points(desk) if desk.panel == "Compare" else (),
        selected=desk.selected,
        focus=desk.focus,
        on_click=desk.select,
    )


def _show_footer(desk: Desk) -> None:
    sample = sample_of(desk.problem.points)
    kept = "" if desk.saving_fault else f"Your work is saved as you go, for {KEPT_DAYS} days."
    markup.remark(f"{sample.description} {kept}" if sample else kept)
