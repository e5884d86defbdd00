"""The editable table of market shares, which stands in the sidebar and on the shares page."""

import numpy as np
import pandas as pd
import streamlit as st

from dashboard.app.parts import markup
from dashboard.app.parts.numbers import Number
from dashboard.app.parts.tables import editable_table, fitting_height
from dashboard.app.parts.widgets import width_for
from dashboard.app.state.desk import Desk, action
from dashboard.app.state.drafts.shares import SharesDraft
from solver import Shares

_SIDEBAR_ROOM = 290


def current_draft(desk: Desk) -> SharesDraft:
    return desk.shares_draft or SharesDraft.of(desk.problem.shares)


@action
def take_draft(desk: Desk, draft: SharesDraft) -> None:
    desk.shares_draft = draft
    if not draft.fault:
        desk.put_data(desk.problem.points, draft.to_shares())


def show_table(desk: Desk, *, narrow: bool) -> None:
    """The wide table has a fixed height, so that adding a company never takes the cursor away."""
    draft = current_draft(desk)
    company_width, *widths = _narrow_widths(draft) if narrow else _wide_widths(draft)
    # Columns go by position, so that no product's name can clash with another column's.
    columns = {
        f"share {position}": st.column_config.TextColumn(
            product, alignment="right", width=widths[position]
        )
        for position, product in enumerate(draft.products)
    }
    company = st.column_config.TextColumn("Company", width=company_width)
    editable_table(
        lambda: desk.shares_draft or desk.problem.shares,
        _to_frame,
        lambda frame: take_draft(desk, _from_frame(frame, draft.products)),
        key="sidebar-shares" if narrow else "page-shares",
        numbers=dict.fromkeys(columns, Number(most=100, optional=True)),
        num_rows="dynamic",
        column_config={"company": company, **columns},
        height=fitting_height(len(draft.companies) + 1, 13) if narrow else fitting_height(13, 13),
        alt="Market shares in percent, by company and product",
    )


def show_in_sidebar(desk: Desk) -> None:
    """A table too wide to edit without scrolling is first shown whole, to be read."""
    draft = current_draft(desk)
    if sum(_narrow_widths(draft)) <= _SIDEBAR_ROOM:
        show_table(desk, narrow=True)
        return
    place = st.container()
    is_editing = st.toggle("Edit the shares here", key="edit-shares")
    with place:
        if is_editing:
            show_table(desk, narrow=True)
        else:
            rows = zip(draft.companies, draft.percentages.T.tolist(), strict=True)
            cells = [(name, *(f"{share:.4g}" for share in row)) for name, row in rows]
            markup.table(("", *draft.products), cells)


def show_fault(desk: Desk, *, key: str) -> None:
    draft = desk.shares_draft
    if draft and draft.fault:
        markup.callout("bad", draft.fault)
        if draft.can_be_scaled:
            st.button("Scale to 100%", key=key, on_click=take_draft, args=(desk, draft.scaled()))


def _narrow_widths(draft: SharesDraft) -> list[int]:
    products = (width_for([product], 72, 110) for product in draft.products)
    return [width_for(draft.companies, 115, 165), *products]


def _wide_widths(draft: SharesDraft) -> list[int]:
    """The names have two widths only, since a new one would take the cursor away."""
    has_long_name = any(len(name) > 16 for name in draft.companies)
    products = (width_for([product], 80, 160, padding=40) for product in draft.products)
    return [240 if has_long_name else 140, *products]


def _to_frame(shares: Shares | SharesDraft) -> pd.DataFrame:
    draft = SharesDraft.of(shares) if isinstance(shares, Shares) else shares
    columns = {f"share {position}": row for position, row in enumerate(draft.percentages)}
    return pd.DataFrame({"company": pd.Series(draft.companies, dtype=str), **columns})


def _from_frame(frame: pd.DataFrame, products: tuple[str, ...]) -> SharesDraft:
    filled = frame.dropna(how="all")
    companies = tuple(name.strip() for name in filled["company"].fillna(""))
    percentages = filled.drop(columns="company").astype(float).to_numpy().T
    return SharesDraft(companies, products, np.nan_to_num(percentages))
