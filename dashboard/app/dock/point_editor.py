"""Giving the selected point to a company, and locking it."""

import streamlit as st

from dashboard.app.parts import markup
from dashboard.app.parts.widgets import width_for
from dashboard.app.state.desk import Desk
from solver import Lock
from solver.common import counted
from solver.inputs import FREE, GRADES
from solver.workbench import Workspace


def show(desk: Desk, point: int) -> None:
    markup.subject(desk.problem.points.label(point), " · ".join(_facts(desk, point)))
    # Beside long names, the controls move to a line of their own together.
    with st.container(horizontal=True, width="content", gap="xsmall", wrap=False):
        _show_controls(desk, point)


def _show_controls(desk: Desk, point: int) -> None:
    problem = desk.problem
    point_id, shares = problem.points.ids[point], problem.shares

    def choice() -> tuple[str, str, str | None]:
        return point_id, st.session_state["give-to"], st.session_state["give-product"]

    _preselect(desk, point)
    st.selectbox(
        "Company",
        shares.companies,
        key="give-to",
        width=width_for(shares.companies, 170, 400, padding=55),
        label_visibility="collapsed",
    )
    st.selectbox(
        "Product",
        shares.products,
        index=None,
        placeholder="All products",
        key="give-product",
        width=width_for(shares.products, 135, 170, padding=55),
        label_visibility="collapsed",
    )
    st.button(
        "Give",
        type="primary",
        disabled=not desk.workspace.can_edit,
        on_click=lambda: desk.apply(Workspace.edit, *choice()),
    )
    st.button("Lock", on_click=lambda: desk.apply(Workspace.lock, Lock(*choice())))
    if (problem.locked[point] != FREE).any():
        st.button("Unlock", on_click=lambda: desk.apply(Workspace.unlock, point_id, choice()[2]))
    st.button("Close", type="tertiary", on_click=desk.select, args=(None,))


def _preselect(desk: Desk, point: int) -> None:
    """A point that is newly selected, or has changed hands, starts at a company and product that it
    has, so that Lock alone never moves it."""
    plan, shares, state = desk.workspace.start, desk.problem.shares, st.session_state
    names = [] if plan is None else [shares.companies[k] for k in plan.companies[point]]
    holders = dict(zip(shares.products, names, strict=False))
    seen, state["give-point"] = state.get("give-point"), (point, holders)
    if not holders or ("give-to" in state and seen == (point, holders)):
        return
    chosen = state.get("give-product") if seen and seen[0] == point else None
    product = chosen if chosen in holders else shares.products[0]
    state["give-to"] = holders[product]
    state["give-product"] = product if chosen or len(set(names)) > 1 else None


def _facts(desk: Desk, point: int) -> list[str]:
    points, shares, plan = desk.problem.points, desk.problem.shares, desk.workspace.start
    facts = [counted(points.users[point], "user")]
    if points.quality is not None:
        facts.append(f"{GRADES[points.quality[point] - 1]} quality")
    locked = desk.problem.locked[point]
    holders = locked if plan is None else plan.companies[point]
    held = {
        product: shares.companies[holder] + (" (locked)" if lock != FREE else "")
        for product, holder, lock in zip(shares.products, holders, locked, strict=True)
        if holder != FREE
    }
    if len(held) == len(shares.products) and len(set(held.values())) == 1:
        return [*facts, held[shares.products[0]]]
    return [*facts, *(f"{product}: {holder}" for product, holder in held.items())]
