"""The layout of the page."""

from pathlib import Path

import streamlit as st

from dashboard.app import dock, header, inputs, panels, sidebar
from dashboard.app.panels.compare import differing_points
from dashboard.app.parts import markup
from dashboard.app.parts.map_panel import show_map
from dashboard.app.state import runs, server
from dashboard.app.state.desk import Desk
from dashboard.app.state.samples import sample_of
from dashboard.app.state.shelf import KEPT_DAYS
from solver.inputs import FREE

_FOLDER = Path(__file__).parent
_SCRIPT = (_FOLDER / "page.js").read_text(encoding="utf-8")


def show_page() -> None:
    st.set_page_config(
        "Dispersa", _FOLDER / "icon.svg", layout="wide", initial_sidebar_state=350, menu_items={}
    )
    st.logo(_FOLDER / "icon.svg", size="small")
    st.html(_FOLDER / "page.css")
    desk = server.desk_of_this_tab()
    runs.catch_up(desk)
    with st.sidebar:
        sidebar.show(desk)
    with st.container(key=f"page-{desk.page}"):
        if desk.page == "plan":
            _show_plan(desk)
        else:
            inputs.show(desk)
    dock.show(desk)
    with st.container(key="scripts"):
        _run_scripts(desk.browser)


def _run_scripts(browser: str) -> None:
    """By the cookie, the bare address offers a browser its own work."""
    cookie = f"{server.BROWSER_COOKIE}={browser}; max-age={400 * 86400}; samesite=strict"
    script = f'document.cookie = "{cookie}"; {_SCRIPT}'
    st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)


def _show_plan(desk: Desk) -> None:
    # Each part has a container of its own, so that the map keeps its place and is never rebuilt.
    with st.container(key="bar", horizontal=True, vertical_alignment="center", wrap=False):
        header.show_bar(desk)
    header.show_details(desk)
    with st.container(key="stage"):
        with st.container(key="panels"):
            panels.show(desk)
        with st.container(key="map-frame"):
            _show_map(desk)
    with st.container(key="footer"):
        _show_footer(desk)


def _show_map(desk: Desk) -> None:
    moves = desk.workspace.moves
    show_map(
        desk.problem.points,
        desk.workspace.result,
        locked=(desk.problem.locked != FREE).any(axis=1).nonzero()[0].tolist(),
        differing=differing_points(desk) if desk.panel == "Compare" else (),
        changed=moves.points if moves else (),
        selected=desk.selection.points,
        focus=desk.focus,
        company=panels.company.on_show(desk),
        on_click=lambda point: desk.select([point]),
        on_select=desk.select,
    )


def _show_footer(desk: Desk) -> None:
    sample = sample_of(desk.problem.points)
    kept = "" if desk.saving_fault else f"Your work is saved as you go, for {KEPT_DAYS} days."
    markup.remark(f"{kept} {sample.description}" if sample else kept)
