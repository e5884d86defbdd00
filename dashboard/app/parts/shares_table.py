"""The editable table of market shares, which stands in the sidebar and on the shares page."""

import numpy as np
import pandas as pd
import streamlit as st

from dashboard.app.parts import markup
from dashboard.app.parts.tables import editable_table, fitting_height
from dashboard.app.parts.widgets import width_for
from dashboard.app.state.desk import Desk, action
from dashboard.app.state.drafts.shares import SharesDraft
from solver import Shares


def current_draft(desk: Desk) -> SharesDraft:
    return desk.shares_draft or SharesDraft.of(desk.problem.shares)


@action
def take_draft(desk: Desk, draft: SharesDraft) -> None:
    if draft.fault:
        desk.shares_draft = draft
    else:
        desk.put_data(desk.problem.points, draft.to_shares())


def show_table(desk: Desk, *, key: str, most_rows: int, narrow: bool = False) -> None:
    draft = current_draft(desk)
    products = draft.products
    # Columns go by position, so that no product's name can clash with another column's.
    columns = {
        f"share {position}": st.column_config.NumberColumn(
            product,
            min_value=0,
            format="%.4g",
            width=width_for([product], 72, 130) if narrow else None,
        )
        for position, product in enumerate(products)
    }
    company_width = width_for(draft.companies, 115, 190) if narrow else None
    company = st.column_config.TextColumn("Company", width=company_width)
    editable_table(
        lambda: desk.shares_draft or desk.problem.shares,
        _to_frame,
        lambda frame: take_draft(desk, _from_frame(frame, products)),
        key=key,
        num_rows="dynamic",
        column_config={"company": company, **columns},
        height=fitting_height(len(draft.companies) + 1, most_rows),
        alt="Market shares in percent, by company and product",
    )


def show_fault(desk: Desk, *, key: str) -> None:
    draft = desk.shares_draft
    if draft and draft.fault:
        markup.callout("bad", draft.fault)
        if draft.can_be_scaled:
            st.button("Scale to 100%", key=key, on_click=take_draft, args=(desk, draft.scaled()))


def _to_frame(shares: Shares | SharesDraft) -> pd.DataFrame:
    draft = SharesDraft.of(shares) if isinstance(shares, Shares) else shares
    columns = {f"share {position}": row for position, row in enumerate(draft.percentages)}
    return pd.DataFrame({"company": pd.Series(draft.companies, dtype=str), **columns})


def _from_frame(frame: pd.DataFrame, products: tuple[str, ...]) -> SharesDraft:
    filled = frame.dropna(how="all")
    companies = tuple(name.strip() for name in filled["company"].fillna(""))
    percentages = filled.drop(columns="company").astype(float).to_numpy().T
    return SharesDraft(companies, products, np.nan_to_num(percentages))
