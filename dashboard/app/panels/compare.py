"""The kept runs side by side, and the points in which two of them differ."""

from collections.abc import Callable
from functools import partial
from weakref import ref

import streamlit as st

from dashboard.app.panels.handovers import show_handovers
from dashboard.app.parts import markup
from dashboard.app.parts.widgets import mirror
from dashboard.app.state.desk import Desk, action
from dashboard.views.memo import once
from dashboard.views.scenarios import scenarios_html
from solver import Result
from solver.common import counted
from solver.workbench import (
    RECENT_RUNS,
    Differences,
    Scenario,
    Workspace,
    differences,
    is_same,
    same_places,
)


def show(desk: Desk) -> None:
    scenarios = desk.workspace.scenarios
    st.caption(f"The last {RECENT_RUNS} runs are kept as scenarios, and all that you name.")
    if not scenarios:
        return
    if not any(is_same(desk.problem, scenario.result.problem) for scenario in scenarios):
        markup.flag("Out of date: no scenario has the present data and rules. Solve to add one.")
    st.html(scenarios_html(scenarios, desk.problem))
    _show_management(desk)
    if pair := _pair(desk):
        st.subheader("Differences between two scenarios", anchor=False)
        _show_pair(desk, pair)


def differing_points(desk: Desk) -> tuple[int, ...]:
    pair = _pair(desk)
    return _differences(pair).points if pair and _is_on_map(desk, pair[1]) else ()


def _is_on_map(desk: Desk, scenario: Scenario) -> bool:
    return same_places(scenario.result.problem.points, desk.problem.points)


def _pair(desk: Desk) -> tuple[Scenario, Scenario] | None:
    """The two that the planner chose, for as long as both are kept, or else the last plans."""
    kept = {scenario.number: scenario for scenario in desk.workspace.scenarios}
    if len(kept) < 2:
        return None
    chosen = desk.compared
    latest = sorted(sorted(kept, key=lambda number: kept[number].result.plan is not None)[-2:])
    first, second = chosen if chosen and set(chosen) <= set(kept) else latest
    return kept[first], kept[second]


def _differences(pair: tuple[Scenario, Scenario]) -> Differences:
    return once(_differences_from, pair[1].result, ref(pair[0].result))


def _differences_from(later: Result, earlier: ref[Result]) -> Differences:
    """The reference is weak, so that remembering the answer keeps no deleted scenario alive."""
    return differences(earlier() or later, later)


def _titles(desk: Desk) -> dict[int, str]:
    return {scenario.number: scenario.title for scenario in reversed(desk.workspace.scenarios)}


def _show_pair(desk: Desk, pair: tuple[Scenario, Scenario]) -> None:
    first, second = (scenario.number for scenario in pair)
    titles, found = _titles(desk), _differences(pair)
    choose = partial(mirror, st.selectbox, options=titles, format_func=titles.get, width=170)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choose("Compare", first, lambda number: _choose(desk, number, second), key="compare-first")
        choose("With", second, lambda number: _choose(desk, first, number), key="compare-second")
        if on_map := differing_points(desk):
            st.button("Show on the map", on_click=desk.zoom_to, args=(on_map,))
    markup.bullets(found.notes)
    if found.handovers:
        differ = counted(len(found.points), "point differs", "points differ")
        where = (
            "They are marked on the map while this tab is open."
            if on_map
            else f"The map has other points now. Restore {pair[1].title} to see them there."
        )
        markup.subject(f"{differ}.", where)
        show_handovers(desk, pair[1].result, found.handovers, "differences", on_map=bool(on_map))
    elif not found.notes:
        markup.subject("No point differs.", "")


@action
def _choose(desk: Desk, first: int, second: int) -> None:
    desk.compared = first, second


def _show_management(desk: Desk) -> None:
    titles = _titles(desk)

    def act(step: Callable[..., Workspace], *keys: str) -> None:
        desk.apply(step, *(st.session_state[key] for key in keys))

    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        # The key changes with the list, so that the choice starts at the newest scenario.
        chosen = f"scenario-{desk.workspace.next_number}"
        st.selectbox("Scenario", titles, format_func=titles.__getitem__, key=chosen, width=170)
        st.button(
            "Restore", on_click=lambda: desk.go_back(Workspace.restore, st.session_state[chosen])
        )
        st.button("Delete", on_click=act, args=(Workspace.delete, chosen))
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        st.text_input("Name", key="name", width=170)
        st.button("Rename", on_click=act, args=(Workspace.rename, chosen, "name"))
        st.button(
            "Keep current plan",
            help="Keeps the plan on the map, with your edits, as a scenario of this name.",
            disabled=desk.workspace.result is None,
            on_click=act,
            args=(Workspace.name_result, "name"),
        )
