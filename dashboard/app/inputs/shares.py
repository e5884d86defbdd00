"""Uploading market shares, naming the products, and the table at full width."""

from functools import partial

import streamlit as st

from dashboard.app.inputs import carry_over
from dashboard.app.parts import markup, shares_table
from dashboard.app.parts.sheets import sheet_input
from dashboard.app.parts.widgets import download, mirror
from dashboard.app.state.desk import Desk, Notice, action
from solver import read_shares
from solver.common import MAX_PRODUCTS, counted
from solver.files import SHARES_TEMPLATE, SharesTotalError, Upload, shares_csv


def show(desk: Desk) -> None:
    with st.container(key="title", horizontal=True, vertical_alignment="center", wrap=False):
        markup.headline("fair", "Market shares")
        st.button("Back to the map", on_click=desk.turn_to, args=("plan",))
    offer_upload(desk)
    table, products = st.columns([3, 1])
    with table:
        st.caption(
            "In percent. Double-click a cell to change it. The last row adds a company; "
            "select a row at its left edge and press Delete to remove one."
        )
        shares_table.show_table(desk, narrow=False)
        markup.bullets(desk.problem.shares.notes)
    mirror(
        products.text_area,
        f"Products, one to a line (up to {MAX_PRODUCTS})",
        "\n".join(shares_table.current_draft(desk).products),
        partial(_name_products, desk),
        key="products",
        height=200,
    )
    with st.container(horizontal=True):
        download("These shares (CSV)", partial(shares_csv, desk.problem.shares), "shares.csv")
        download("Shares template (CSV)", lambda: SHARES_TEMPLATE, "shares-template.csv")
    carry_over.show(desk)


def offer_upload(desk: Desk) -> None:
    sheet_input(
        "Shares file: a column of companies, then one column for each product",
        partial(_load, desk),
        key="shares-file",
    )


def _name_products(desk: Desk, lines: str) -> None:
    if names := [line.strip() for line in lines.splitlines() if line.strip()]:
        shares_table.take_draft(desk, shares_table.current_draft(desk).with_products(names))


@action
def _load(desk: Desk, file: Upload, sheet: str | None, scale: bool = False) -> None:
    try:
        shares = read_shares(file, scale=scale, sheet=sheet)
    except SharesTotalError as error:
        scaled = partial(_load, file=file, sheet=sheet, scale=True)
        desk.notice = Notice("bad", str(error), ("Scale to 100%", scaled))
        return
    companies = counted(len(shares.companies), "company", "companies")
    source = f' from the sheet "{sheet}"' if sheet else ""
    loaded = f"Loaded {companies} and {counted(len(shares.products), 'product')}{source}."
    desk.put_data(desk.problem.points, shares, loaded)
