"""Streamlit's widgets, tied to the desk. The desk holds each value, and a widget only mirrors it,
so that a reload, an undo or an opened file shows in every control."""

from collections.abc import Callable, Hashable, Iterable
from inspect import signature
from typing import Any, TypeVar

import streamlit as st
from plotly.graph_objects import Figure
from streamlit.runtime.scriptrunner import get_script_run_ctx

from dashboard.views.figures import PLOTLY_CONFIG
from dashboard.views.memo import once
from solver.files import Upload

Shown = TypeVar("Shown")


def mirror(
    widget: Callable[..., Shown],
    label: str | list[str],
    current: object,
    on_change: Callable[[Any], None],
    *,
    key: str,
    **options: Any,
) -> Shown:
    state, drawn = st.session_state, f"{key}-drawn"

    def take() -> None:
        on_change(state[key])
        state.pop(drawn, None)

    # The next event can end a run before its callbacks, and Streamlit then forgets the change.
    if key in state and drawn in state and state[key] != state[drawn]:
        take()
        st.rerun()
    # Setting it needlessly would overwrite what the user is typing.
    if key not in state or state[key] != current:
        state.pop(drawn, None)
        state[key] = current
    options = _starting_at(current, widget, options) | options
    shown = widget(label, key=key, on_change=take, **options)
    state[drawn] = state[key]
    return shown


def _starting_at(current: object, widget: Callable[..., object], options: Any) -> dict[str, object]:
    """Streamlit sends a value that was set only once. A widget that misses it, as after a click on
    a page that is still loading, starts at its default and reports that as the planner's choice."""
    parameters = signature(widget).parameters
    if "index" in parameters:
        choices = list(options["options"])
        return {"index": choices.index(current) if current in choices else 0}
    return {"value": current} if "value" in parameters else {}


def width_for(names: Iterable[str], least: int, most: int, *, padding: int = 23) -> int:
    """About the pixels that a control needs to show the longest name."""
    return min(most, max([least, *(padding + 7 * len(name) for name in names)]))


def file_input(label: str, on_file: Callable[[Upload], None], *, key: str, **options: Any) -> None:
    """Empties itself after each file, so that it never shows one that is no longer in use."""
    files_taken = st.session_state.get(f"{key}-taken", 0)
    widget_key = f"{key}-{files_taken}"

    def take() -> None:
        if file := st.session_state[widget_key]:
            st.session_state[f"{key}-taken"] = files_taken + 1
            _forget_uploads()
            on_file(Upload(file.name, file.getvalue()))

    st.file_uploader(label, key=widget_key, on_change=take, **options)


def _forget_uploads() -> None:
    """Streamlit would keep every file that a tab has sent, for as long as the tab lasts."""
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_session_files(context.session_id)


def download(label: str, make: Callable[[], bytes], file_name: str, **options: Any) -> None:
    """The file is made only when it is asked for."""
    st.download_button(
        label, make, file_name, on_click="ignore", icon=":material/download:", **options
    )


def chart(build: Callable[..., Figure], subject: object, *args: Hashable, alt: str) -> None:
    st.plotly_chart(once(build, subject, *args), config=PLOTLY_CONFIG, alt=alt, key=alt)
