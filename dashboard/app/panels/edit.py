"""Finding a point to edit, and the table of locks."""

import unicodedata
from functools import partial

import pandas as pd
import streamlit as st

from dashboard.app.parts.tables import editable_table, fitting_height
from dashboard.app.parts.widgets import download, file_input
from dashboard.app.state.desk import Desk, Notice, action
from dashboard.views.memo import once
from solver import Lock, Points, read_locks
from solver.common import counted
from solver.files import UPLOAD_EXTENSIONS, Upload, table_csv
from solver.workbench import Workspace

_MOST_MATCHES = 100


def show(desk: Desk) -> None:
    st.caption(
        "Click a point on the map, or find it here. Then give it to another company, or lock it "
        "so that every solve, edit and undo leaves it with its company."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _show_search(desk)
    _show_locks(desk)


def find_points(points: Points, query: str) -> list[int]:
    """Exact matches of name or id first. Letter case and accents do not count."""
    wanted = _plain(query)
    if not wanted:
        return []
    texts = once(_searchable, points)
    found = [point for point, (name, key) in enumerate(texts) if wanted in name or wanted in key]
    return sorted(found, key=lambda point: wanted not in texts[point])[:_MOST_MATCHES]


def _searchable(points: Points) -> list[tuple[str, str]]:
    return list(zip(map(_plain, points.names), map(_plain, points.ids), strict=True))


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.strip().casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _show_search(desk: Desk) -> None:
    points = desk.problem.points
    query = st.text_input(
        "Find a point by name or id",
        key="query",
        icon=":material/search:",
        width=280,
        on_change=lambda: _find(desk, st.session_state["query"]),
    )
    matches = find_points(points, query)
    if len(matches) > 1:
        st.selectbox(
            "Other matches",
            matches,
            format_func=lambda point: f"{points.names[point]} ({points.ids[point]})".strip(),
            key="match",
            width=280,
            on_change=lambda: _go_to(desk, st.session_state["match"]),
        )


@action
def _find(desk: Desk, query: str) -> None:
    if matches := find_points(desk.problem.points, query):
        _go_to(desk, matches[0])
    elif query.strip():
        desk.notice = Notice("warning", f'No point has "{query}" in its name or id.')


def _go_to(desk: Desk, point: int) -> None:
    desk.select(point)
    desk.zoom_to([point])


def _show_locks(desk: Desk) -> None:
    locks, shares = desk.problem.locks, desk.problem.shares
    st.subheader(counted(len(locks), "lock") if locks else "No locks", anchor=False)
    editable_table(
        lambda: desk.problem.locks,
        partial(_to_frame, desk.problem.points),
        lambda frame: desk.apply(Workspace.with_locks, _from_frame(frame)),
        key="locks",
        num_rows="dynamic",
        column_config={
            "id": st.column_config.TextColumn("Point id"),
            "name": st.column_config.TextColumn("Name", disabled=True),
            "company": st.column_config.SelectboxColumn("Company", options=shares.companies),
            "product": st.column_config.SelectboxColumn(
                "Product (empty for all)", options=shares.products
            ),
        },
        height=fitting_height(len(locks) + 2),
        alt="The locks",
    )
    with st.container(horizontal=True):
        st.button(
            "Unlock all", disabled=not locks, on_click=desk.apply, args=(Workspace.with_locks, ())
        )
        download("Locks (CSV)", partial(_locks_csv, locks), "locks.csv", disabled=not locks)
    file_input(
        "Replace the locks by a file with the columns id, company and, if needed, product",
        partial(_load_locks, desk),
        key="locks-file",
        type=UPLOAD_EXTENSIONS,
    )


def _to_frame(points: Points, locks: tuple[Lock, ...]) -> pd.DataFrame:
    rows = [
        (lock.point, points.names[points.index[lock.point]], lock.company, lock.product)
        for lock in locks
    ]
    return pd.DataFrame(rows, columns=["id", "name", "company", "product"], dtype=str)


def _from_frame(frame: pd.DataFrame) -> list[Lock]:
    """A row counts once it has both a point and a company."""
    cells = frame[["id", "company", "product"]].fillna("").itertuples(index=False)
    return [
        Lock(point.strip(), company, product or None)
        for point, company, product in cells
        if point.strip() and company
    ]


def _locks_csv(locks: tuple[Lock, ...]) -> bytes:
    rows = [(lock.point, lock.company, lock.product or "") for lock in locks]
    return table_csv(("id", "company", "product"), rows)


@action
def _load_locks(desk: Desk, file: Upload) -> None:
    desk.put(desk.workspace.with_locks(read_locks(file)))
