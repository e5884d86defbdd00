"""The pages that take the planner's own points and shares. Each stands in for the plan's page."""

from dashboard.app.desk import Desk
from dashboard.app.inputs import points, shares


def show(desk: Desk) -> None:
    page = points if desk.page == "points" else shares
    page.show(desk)
