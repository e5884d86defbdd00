"""Tables that can be edited, and lists whose rows lead to the map."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import pandas as pd
import streamlit as st
from streamlit.typing import DataEditorState

from dashboard.app.state.desk import Desk
from dashboard.views.lists import Listing

ROW_HEIGHT = 28

Source = TypeVar("Source")


def fitting_height(rows: int, most: int = 10) -> int:
    return 38 + ROW_HEIGHT * min(rows, most)


@dataclass
class _Editing(Generic[Source]):
    """Streamlit reports edits against the frame it was given, and a new frame takes the cursor
    away. So the frame is kept for as long as its source changes only through this table, and its
    options stay the same: with other options, Streamlit forgets the edits."""

    source: Source
    frame: pd.DataFrame
    options: dict[str, Any]
    generation: int


def editable_table(
    source: Callable[[], Source],
    to_frame: Callable[[Source], pd.DataFrame],
    on_edit: Callable[[pd.DataFrame], None],
    *,
    key: str,
    **options: Any,
) -> None:
    last: _Editing[Source] | None = st.session_state.get(key)
    is_on_page = last is not None and f"{key}-{last.generation}" in st.session_state
    if last and is_on_page and last.source is source() and last.options == options:
        editing = last
    else:
        generation = last.generation + 1 if last else 0
        editing = _Editing(source(), to_frame(source()), deepcopy(options), generation)
        st.session_state[key] = editing
    widget_key = f"{key}-{editing.generation}"

    def edit() -> None:
        on_edit(with_edits(editing.frame, st.session_state[widget_key]))
        editing.source = source()

    st.data_editor(
        editing.frame,
        key=widget_key,
        on_change=edit,
        hide_index=True,
        row_height=ROW_HEIGHT,
        placeholder="",
        **options,
    )


def with_edits(frame: pd.DataFrame, edits: DataEditorState) -> pd.DataFrame:
    edited = frame.astype(object)
    for row, cells in edits["edited_rows"].items():
        for column, value in cells.items():
            edited.loc[int(row), column] = value
    added = pd.DataFrame(list(edits["added_rows"]), columns=frame.columns, dtype=object)
    return pd.concat([edited.drop(index=list(edits["deleted_rows"])), added], ignore_index=True)


def place_list(desk: Desk, listing: Listing, *, key: str, alt: str) -> None:
    def show_place() -> None:
        desk.zoom_to(listing.places[st.session_state[key].row])

    labels = [":material/location_on: Show" if place else None for place in listing.places]
    button = st.column_config.ButtonColumn(
        "Map", type="tertiary", width=85, pinned=True, key=key, on_click=show_place
    )
    count = st.column_config.NumberColumn(format="localized")
    st.dataframe(
        {"_map": labels, **listing.columns},
        column_config={"_map": button, "Users": count, "Points": count},
        hide_index=True,
        row_height=ROW_HEIGHT,
        height=fitting_height(len(labels)),
        placeholder="",
        alt=alt,
    )
