"""The controls that correct how a file of points is read."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.app.parts.tables import editable_table, fitting_height
from dashboard.app.parts.widgets import mirror
from dashboard.app.state.desk import Desk, action
from dashboard.app.state.drafts.points import POSITION_FORMS, PointsDraft
from solver.inputs import GRADES

_LABELS = {
    "lat": "Latitude",
    "lon": "Longitude",
    "x": "x or easting",
    "y": "y or northing",
    "coordinates": "Position column",
    "lonlat": "Position column",
    "id": "Id",
    "name": "Name",
    "users": "Users",
    "quality": "Quality",
}
_NO_COLUMN = "(none)"


@action
def revise(desk: Desk, draft: PointsDraft) -> None:
    _ = draft.preview  # refuses what is no table at all, and so keeps the draft before it
    desk.points_draft = draft


def show(desk: Desk, draft: PointsDraft) -> None:
    def choose(
        label: str, current: str | None, revised: Callable[[str], PointsDraft], **options: Any
    ) -> None:
        mirror(st.selectbox, label, current, lambda new: revise(desk, revised(new)), **options)

    preview = draft.preview
    if len(preview.sheets) > 1:
        choose(
            "Sheet", preview.sheet, draft.on_sheet, key="sheet", options=preview.sheets, width=440
        )
    positions, values = st.columns(4, gap="xsmall"), st.columns(4, gap="xsmall")
    with positions[0]:
        choose("Positions are", draft.form, draft.in_form, key="form", options=POSITION_FORMS)
    fields = (
        *zip(POSITION_FORMS[draft.form], positions[1:], strict=False),
        *zip(("id", "name", "users", "quality"), values, strict=True),
    )
    for name, column in fields:
        with column:
            choose(
                _LABELS[name],
                preview.columns.get(name, _NO_COLUMN),
                partial(_with_column, draft, name),
                key=f"column-{name}",
                options=[_NO_COLUMN, *preview.headers],
            )
    with positions[3]:
        _show_crs(desk, draft)
    if preview.unmapped_labels:
        _show_quality_labels(desk, draft)


def _with_column(draft: PointsDraft, name: str, header: str) -> PointsDraft:
    return draft.with_column(name, None if header == _NO_COLUMN else header)


def _show_crs(desk: Desk, draft: PointsDraft) -> None:
    mirror(
        st.text_input,
        "Coordinate system (CRS)",
        draft.crs or draft.preview.crs or "",
        lambda crs: revise(desk, replace(draft, crs=crs.strip() or None)),
        key="crs",
        placeholder="Needed: EPSG:…" if draft.preview.needs_crs else "EPSG:…",
        help="Needed for positions in metres: for example EPSG:25832 for UTM zone 32 in Europe.",
    )


def _show_quality_labels(desk: Desk, draft: PointsDraft) -> None:
    labels = draft.preview.unmapped_labels

    def to_frame(draft: PointsDraft | None) -> pd.DataFrame:
        grades = draft.quality_labels if draft else {}
        return pd.DataFrame({"Label": labels, "Grade": map(grades.get, labels)}, dtype=str)

    def take(frame: pd.DataFrame) -> None:
        grades = dict(frame.dropna().itertuples(index=False))
        revise(desk, replace(draft, quality_labels=grades))

    st.caption("The quality column has labels of its own. Choose the grade that each stands for.")
    editable_table(
        lambda: desk.points_draft,
        to_frame,
        take,
        key="quality-labels",
        disabled=["Label"],
        column_config={"Grade": st.column_config.SelectboxColumn(options=GRADES)},
        width=420,
        height=fitting_height(len(labels), 5),
        alt="The grade of each quality label",
    )
