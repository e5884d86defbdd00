"""The list of who hands which point to whom, which Compare and Re-plan both show."""

from functools import partial

from dashboard.app.parts.tables import place_list
from dashboard.app.parts.widgets import download
from dashboard.app.state.desk import Desk
from dashboard.views.lists import Listing
from solver import Result
from solver.workbench import Handover, handover_table, handovers_csv


def show_handovers(
    desk: Desk, result: Result, handovers: tuple[Handover, ...], name: str, *, on_map: bool = True
) -> None:
    rows = handover_table(handovers)
    listing = Listing(
        {column.capitalize(): [row[column] for row in rows] for column in rows[0]},
        [(handover.point,) if on_map else () for handover in handovers],
    )
    place_list(desk, listing, key=name, alt=f"The {name}, point by point")
    download(f"{name.capitalize()} (CSV)", partial(handovers_csv, handovers, result), f"{name}.csv")
