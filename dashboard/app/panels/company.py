"""What one company got. While this is open, the map shows that company alone."""

from functools import partial

import streamlit as st

from dashboard.app.parts.tables import place_list
from dashboard.app.parts.widgets import download, mirror
from dashboard.app.state.desk import Desk
from dashboard.views import accounts
from dashboard.views.memo import once
from solver import Result
from solver.files import company_file_name, company_xlsx


def on_show(desk: Desk) -> str | None:
    result = desk.workspace.result
    return _chosen(desk, result) if result and desk.panel == "Company" else None


def show(desk: Desk, result: Result) -> None:
    names, name = result.problem.shares.companies, _chosen(desk, result)
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        mirror(
            st.selectbox,
            "Company on show",
            name,
            desk.choose_company,
            key="company-on-show",
            options=names,
            label_visibility="collapsed",
        )
        download(
            "Its own file",
            partial(company_xlsx, result, name),
            company_file_name(result, name),
            help="A workbook of its points, balances and changes, with no rival's rows.",
        )
    st.html(accounts.STYLESHEET)
    st.html(str(once(accounts.company_page, result, names.index(name))))
    points = once(accounts.company_points, result, names.index(name))
    if points.places:
        place_list(desk, points, key="company-points", alt="The company's points")


def _chosen(desk: Desk, result: Result) -> str:
    names = result.problem.shares.companies
    return desk.company if desk.company in names else names[0]
