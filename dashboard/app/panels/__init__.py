"""The tabs above the map. Each but the first opens a panel beside it, and only that is built."""

from collections.abc import Callable

import streamlit as st

from dashboard.app.panels import (
    audit,
    balance,
    company,
    compare,
    edit,
    objective,
    points,
    regions,
    replan,
    splits,
    spread,
    sweep,
)
from dashboard.app.parts.widgets import mirror
from dashboard.app.state.desk import Desk
from solver import Result


def _of_a_plan(panel: Callable[[Desk, Result], None]) -> Callable[[Desk], None]:
    def show_if_planned(desk: Desk) -> None:
        result = desk.workspace.result
        if result and result.evaluation:
            panel(desk, result)
        else:
            st.caption("This tab describes a plan, and there is none yet.")

    return show_if_planned


PANELS: dict[str, Callable[[Desk], None]] = {
    "Map": lambda _: None,
    "Balance": _of_a_plan(balance.show),
    "Splits": _of_a_plan(splits.show),
    "Spread": _of_a_plan(spread.show),
    "Regions": _of_a_plan(regions.show),
    "Company": _of_a_plan(company.show),
    "Objective": objective.show,
    "Edit and lock": edit.show,
    "Compare": compare.show,
    "Sweep": sweep.show,
    "Re-plan": replan.show,
    "Audit": audit.show,
    "Points": points.show,
}


def show(desk: Desk) -> None:
    names = [name for name in PANELS if name != "Regions" or desk.problem.points.regions]
    if desk.panel not in names:
        desk.open_panel(names[0])
    tabs = mirror(st.tabs, names, desk.panel, desk.open_panel, key="panel")
    with tabs[names.index(desk.panel)]:
        PANELS[desk.panel](desk)
