"""Checking a plan that was made elsewhere."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard.app.parts import markup
from dashboard.app.parts.sheets import sheet_input
from dashboard.app.parts.tables import place_list
from dashboard.app.state.desk import Desk, Notice, action
from dashboard.views.lists import point_list
from dashboard.views.verdict import open_points, verdict
from solver import Result, read_plan
from solver.common import counted
from solver.files import Upload
from solver.matching import PlanRecord, likely_succession


def show(desk: Desk) -> None:
    st.caption(
        "Check a plan made elsewhere against the points, shares and tolerances in the sidebar, "
        "without solving. It needs the points' ids or positions, and a company column for each "
        "product, as in the exported CSV. What matches is judged, and the rest is listed."
    )
    sheet_input("Plan to check", partial(_audit, desk), key="audit")
    result = desk.workspace.result
    if result and result.settings is None:
        _show_findings(desk, result)


def with_plan(
    desk: Desk, file: Upload, sheet: str | None, use: Callable[[PlanRecord], None]
) -> None:
    """Reads a plan and, once the planner has said who became whom, uses it in today's names."""
    record, shares = read_plan(file, sheet=sheet), desk.problem.shares
    products = record.products if len(record.products) > 1 else ()
    likely = likely_succession(record.coded[0], products, shares)
    desk.ask(likely, shares, lambda succession: use(succession.record(record)))


def _show_findings(desk: Desk, result: Result) -> None:
    markup.bullets(result.advice)
    if points := open_points(result):
        without = counted(len(points), "point lacks", "points lack")
        markup.subject(f"{without} a company.", "Give them by hand, or Solve to fill the gaps.")
        listing = point_list(result.problem, result.plan, points)
        place_list(desk, listing, key="open", alt="The points without a company", selects=True)


@action
def _audit(desk: Desk, file: Upload, sheet: str | None) -> None:
    def judge(record: PlanRecord) -> None:
        desk.put(desk.workspace.audit(record, partial=True))
        if result := desk.workspace.result:
            judged = verdict(result)
            sentences = [f"Checked {file.name}.", f"{judged.headline}.", *record.notes]
            desk.notice = Notice(judged.tone, " ".join(sentences))

    with_plan(desk, file, sheet, judge)
