"""The table of locks, and their file."""

from functools import partial

import pandas as pd
import streamlit as st

from dashboard.app.parts.sheets import sheet_input
from dashboard.app.parts.tables import editable_table, fitting_height
from dashboard.app.parts.widgets import download
from dashboard.app.state.desk import Desk, Notice, action
from solver import InputError, Lock, Points, read_locks
from solver.common import counted
from solver.files import Upload, table_csv
from solver.matching import Succession, likely_succession
from solver.workbench import Workspace, fitting_locks


def show(desk: Desk) -> None:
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
                "Product", help="Empty for all.", options=shares.products
            ),
        },
        height=fitting_height(len(locks) + 2, 7),
        alt="The locks",
    )
    with st.container(horizontal=True):
        st.button("Unlock all", disabled=not locks, on_click=_replace, args=(desk, ()))
        download("Locks (CSV)", partial(_locks_csv, locks), "locks.csv", disabled=not locks)
    sheet_input(
        "Replace the locks by a plan, or by a file with id, company and, if needed, product",
        partial(_load, desk),
        key="locks-file",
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
def _load(desk: Desk, file: Upload, sheet: str | None) -> None:
    locks, shares = read_locks(file, sheet=sheet), desk.problem.shares

    def take(succession: Succession) -> None:
        _replace(desk, succession.locks(locks))

    desk.ask(likely_succession((lock.company for lock in locks), (), shares), shares, take)


@action
def _replace(desk: Desk, locks: tuple[Lock, ...]) -> None:
    before = desk.workspace
    try:
        desk.put(before.with_locks(locks))
    except InputError as error:
        fitting = fitting_locks(locks, desk.problem.points, desk.problem.shares)
        if len(fitting) in (0, len(locks)):
            raise
        label = f"Use the {len(fitting):,} of {len(locks):,} that fit"
        desk.notice = Notice("bad", str(error), (label, partial(_replace, locks=fitting)))
    else:
        done = f"Set {counted(len(locks), 'lock')}." if locks else "Removed all locks."
        desk.offer_back(before, "good", done)
