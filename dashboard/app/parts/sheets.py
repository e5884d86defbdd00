"""The upload of a table, with a choice of sheet if it is a workbook."""

from collections.abc import Callable
from contextlib import suppress

import streamlit as st

from dashboard.app.parts.widgets import file_input, mirror
from solver import InputError
from solver.files import UPLOAD_EXTENSIONS, Upload, sheet_names

_WORKBOOK = "workbook"


def sheet_input(label: str, load: Callable[[Upload, str | None], None], *, key: str) -> None:
    """Loads the sheet that fits best, and then offers the others. One workbook is kept at most."""

    def take(file: Upload) -> None:
        st.session_state.pop(_WORKBOOK, None)
        with suppress(InputError):  # `load` meets the same fault, and reports it
            if sheets := sheet_names(file):
                st.session_state[_WORKBOOK] = key, file, sheets
        load(file, None)

    file_input(label, take, key=key, type=UPLOAD_EXTENSIONS)
    offer_sheets(load, key=key)


def offer_sheets(load: Callable[[Upload, str | None], None], *, key: str) -> None:
    """The choice empties itself, since an edit or a step back would make it untrue."""
    owner, _, sheets = st.session_state.get(_WORKBOOK, (None, None, ()))
    if owner == key:
        mirror(
            st.selectbox,
            "Read another sheet",
            None,
            lambda sheet: load(st.session_state[_WORKBOOK][1], sheet),
            key=f"{key}-sheet",
            options=sheets,
            index=None,
            placeholder="Choose a sheet",
            width=260,
        )
