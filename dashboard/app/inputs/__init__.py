"""The pages that take the planner's own points and shares. Each stands in for the plan's page."""

from dashboard.app.inputs import points, shares
from dashboard.app.state.desk import Desk


def show(desk: Desk) -> None:
    page = points if desk.page == "points" else shares
    page.show(desk)
