"""Last year's balance, which is added to this year's targets."""

from functools import partial

import streamlit as st

from dashboard.app.parts import markup
from dashboard.app.parts.sheets import sheet_input
from dashboard.app.parts.tables import ROW_HEIGHT, fitting_height
from dashboard.app.state.desk import Desk, action
from solver.common import listed
from solver.files import Upload, naming, read_carry_over


def show(desk: Desk) -> None:
    problem = desk.problem
    with st.expander("Carry-over from last year", expanded=problem.carry_over is not None):
        sheet_input(
            "Carry-over file: last year's export, or a table shaped like the shares",
            partial(_load, desk),
            key="carry-over-file",
        )
        if problem.carry_over is None:
            return
        st.caption("Above 0, a company still owes that much; below 0, it has collected in advance.")
        products = zip(problem.shares.products, problem.units, problem.carried, strict=True)
        columns = {f"{product} ({unit})": amounts for product, unit, amounts in products}
        st.dataframe(
            {"Company": problem.shares.companies, **columns},
            column_config=dict.fromkeys(columns, st.column_config.NumberColumn(format="localized")),
            row_height=ROW_HEIGHT,
            height=fitting_height(len(problem.shares.companies)),
            alt="The carry-over, by company and product",
        )
        markup.bullets(problem.carry_over.notes)
        st.button("Remove the carry-over", on_click=_remove, args=(desk,))


@action
def _load(desk: Desk, file: Upload, sheet: str | None) -> None:
    carry_over, problem = read_carry_over(file, sheet=sheet), desk.problem
    loaded = f"Loaded the carry-over of {listed(carry_over.products, most=8)}."
    with naming(file):
        desk.put_data(problem.points, problem.shares, loaded, carry_over=carry_over)


@action
def _remove(desk: Desk) -> None:
    problem = desk.problem
    desk.put_data(problem.points, problem.shares, "Removed the carry-over.", carry_over=None)
