"""Uploading points: the file as understood and on the map, before it replaces anything."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from dashboard.app.inputs import reading
from dashboard.app.parts import markup
from dashboard.app.parts.map_panel import show_map
from dashboard.app.parts.tables import ROW_HEIGHT, fitting_height
from dashboard.app.parts.widgets import download, file_input
from dashboard.app.state.desk import Desk, action
from dashboard.app.state.drafts.points import PointsDraft
from solver import Points
from solver.common import counted, listed
from solver.files import (
    POINTS_TEMPLATE,
    UPLOAD_EXTENSIONS,
    BadRow,
    BadRowsError,
    Preview,
    Upload,
    table_csv,
)

_PREVIEW_ROWS = 4


def show(desk: Desk) -> None:
    draft = desk.points_draft
    with st.container(key="title", horizontal=True, vertical_alignment="center", wrap=False):
        markup.headline("fair", "Your points", draft.file.name if draft else "")
        st.button("Cancel" if draft else "Back to the map", on_click=_cancel, args=(desk,))
        if draft:
            unread = not isinstance(draft.outcome, Points)
            st.button(
                "Use these points", type="primary", disabled=unread, on_click=_use, args=(desk,)
            )
    if draft:
        _show_draft(desk, draft)
    else:
        _show_invitation(desk)


def _show_invitation(desk: Desk) -> None:
    st.markdown(
        "One row for each collection point. Only its position is needed; an id, a name, the number "
        "of users and a quality (good, mediocre or bad) are used where the file has them. "
        "You will see how the file was understood, and can correct that, before anything changes."
    )
    file_input("Points file", partial(_open, desk), key="points-file", type=UPLOAD_EXTENSIONS)
    download("Points template (CSV)", lambda: POINTS_TEMPLATE, "points-template.csv")


def _show_draft(desk: Desk, draft: PointsDraft) -> None:
    with st.container(key="reading", gap="xsmall"):
        reading.show(desk, draft)
    with st.container(key="outcome", gap="xsmall"):
        _show_outcome(desk, draft)
    _show_first_rows(draft.preview)
    if isinstance(draft.outcome, Points):
        with st.container(key="preview-frame"):
            show_map(draft.outcome, key="preview-map")


def _show_outcome(desk: Desk, draft: PointsDraft) -> None:
    match draft.outcome:
        case Points() as points:
            read = f"{counted(len(points), 'point')} with {counted(points.users.sum(), 'user')}"
            markup.callout("good", f"Read {read}.", points.notes)
        case BadRowsError() as error:
            _show_bad_rows(desk, draft, error.rows)
        case _ if draft.awaits_grades:
            markup.callout("warning", "Choose a grade for each label, or set Quality to (none).")
        case error:
            markup.callout("bad", str(error))


def _show_bad_rows(desk: Desk, draft: PointsDraft, rows: Sequence[BadRow]) -> None:
    lines_by_cause = defaultdict(list)
    for row in rows:
        lines_by_cause[row.cause].append(str(row.line))
    count = len({row.line for row in rows})
    markup.callout(
        "bad",
        f"{count:,} of {counted(draft.preview.row_count, 'row')} cannot be used. "
        "Choose other columns, correct the file, or leave them out.",
        [
            f"{'Line' if len(lines) == 1 else 'Lines'} {listed(lines)}: {cause}."
            for cause, lines in lines_by_cause.items()
        ],
    )
    with st.container(horizontal=True):
        st.button(
            f"Leave out {counted(count, 'bad row')}",
            type="primary",
            on_click=reading.revise,
            args=(desk, replace(draft, skip_bad_rows=True)),
        )
        cells = [(str(row.line), row.cause) for row in rows]
        download("All bad rows (CSV)", partial(table_csv, ("line", "cause"), cells), "bad-rows.csv")


def _show_first_rows(preview: Preview) -> None:
    """The columns in use come first, since a register may have dozens."""
    st.dataframe(
        pd.DataFrame(list(preview.rows), columns=list(preview.headers), dtype=str),
        column_order=list(dict.fromkeys([*preview.columns.values(), *preview.headers])),
        hide_index=True,
        row_height=ROW_HEIGHT,
        height=fitting_height(len(preview.rows), _PREVIEW_ROWS),
        alt="The first rows of the file",
    )


def _open(desk: Desk, file: Upload) -> None:
    reading.revise(desk, PointsDraft(file))


@action
def _cancel(desk: Desk) -> None:
    desk.page, desk.points_draft = "plan", None


@action
def _use(desk: Desk) -> None:
    draft = desk.points_draft
    if draft is None or not isinstance(draft.outcome, Points):
        return
    points = replace(draft.outcome, notes=(f"Read from {draft.file.name}.", *draft.outcome.notes))
    desk.page, desk.points_draft = "plan", None
    loaded = f"Loaded {counted(len(points), 'point')}. Check the market shares, then click Solve."
    desk.put_data(points, desk.problem.shares, loaded)
