"""Finding the points to edit: by name, company or region."""

import unicodedata

import numpy as np
import streamlit as st

from dashboard.app.panels import locks
from dashboard.app.parts.tables import place_list
from dashboard.app.state.desk import Desk, action
from dashboard.app.state.selection import Selection
from dashboard.views.lists import point_list
from dashboard.views.memo import once
from solver import Points
from solver.common import counted

_MOST_LISTED = 500


def show(desk: Desk) -> None:
    st.caption(
        "Click a point on the map, draw a shape around several, or find them here. Then give them "
        "to another company, or lock them through every solve, edit and undo."
    )
    _show_filters(desk)
    if (found := _found(desk)) is not None:
        _show_found(desk, found)
    locks.show(desk)


def find_points(points: Points, query: str) -> list[int]:
    """Exact matches of name or id first. Letter case and accents do not count."""
    wanted = _plain(query)
    if not wanted:
        return []
    texts = once(_searchable, points)
    found = [point for point, (name, key) in enumerate(texts) if wanted in name or wanted in key]
    return sorted(found, key=lambda point: wanted not in texts[point])


def _searchable(points: Points) -> list[tuple[str, str]]:
    return list(zip(map(_plain, points.names), map(_plain, points.ids), strict=True))


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.strip().casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _show_filters(desk: Desk) -> None:
    problem = desk.problem
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        st.text_input(
            "Find a point by name or id",
            key="query",
            icon=":material/search:",
            on_change=_go_to_only_match,
            args=(desk,),
        )
        for label, key, options in (
            ("Held by", "held-by", problem.shares.companies if desk.workspace.can_edit else ()),
            ("In the region", "in-region", tuple(problem.points.by_region)),
        ):
            if options:
                st.selectbox(label, options, index=None, key=key, placeholder="Any")


def _found(desk: Desk) -> Selection | None:
    """What passes every filter; None if none is set."""
    points, companies = desk.problem.points, desk.problem.shares.companies
    query, company, region = map(st.session_state.get, ("query", "held-by", "in-region"))
    plan, named = desk.workspace.start, bool(query and query.strip())
    found, only = np.array(find_points(points, query or "") if named else range(len(points))), None
    if plan and company in companies:
        only = plan.companies == companies.index(company)
        found = found[np.isin(found, np.flatnonzero(only.any(axis=1)))]
    if region is not None and region in points.by_region:
        found = found[np.isin(found, points.by_region[region])]
    elif only is None and not named:
        return None
    return Selection(tuple(found.tolist()), only)


def _show_found(desk: Desk, found: Selection) -> None:
    count = len(found.points)
    if not count:
        st.caption("No point matches.")
        return
    st.button(
        f"Select {'this point' if count == 1 else f'these {count:,} points'}",
        type="primary",
        on_click=_go_to,
        args=(desk, found),
    )
    place_list(
        desk,
        point_list(desk.problem, desk.workspace.start, found.points[:_MOST_LISTED]),
        key="found",
        alt="The points that were found",
        selects=True,
        most_rows=6,
    )
    if count > _MOST_LISTED:
        st.caption(f"The first {_MOST_LISTED} of {counted(count, 'point')} are listed.")


def _go_to_only_match(desk: Desk) -> None:
    found = _found(desk)
    if found and len(found.points) == 1:
        _go_to(desk, found)


@action
def _go_to(desk: Desk, found: Selection) -> None:
    desk.selection = found
    desk.zoom_to(found.points)
