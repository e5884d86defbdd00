"""The map fills the window and the panels lie beneath it, so each scrolls the other into sight."""

from pathlib import Path

import streamlit as st

from dashboard.views.map import Focus

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


def to_whatever_opens() -> None:
    _run(_SCRIPT)


def to_the_map(focus: Focus | None) -> None:
    """The request's number changes the script, which then runs once more."""
    if focus:
        _run(f"/* {focus.request} */ window.showMap?.();")


def _run(script: str) -> None:
    st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)
