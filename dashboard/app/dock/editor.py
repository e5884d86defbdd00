"""Giving the selected points to a company, and locking them."""

import numpy as np
import streamlit as st

from dashboard.app.parts import markup
from dashboard.app.parts.widgets import width_for
from dashboard.app.state.desk import Desk, Notice, action
from solver import Problem
from solver.common import Bools, Ints, counted, listed, number
from solver.inputs import FREE, GRADES, USERS_UNIT
from solver.workbench import locks_of

_COMPANY, _PRODUCT = "give-to", "give-product"


def show(desk: Desk) -> None:
    points, cells = desk.selection.points, desk.selection.cells(desk.problem)
    if len(points) == 1:
        title, facts = desk.problem.points.label(points[0]), _facts_of_one(desk, points[0])
    else:
        title, facts = counted(len(points), "point"), _facts_of_many(desk, cells)
    markup.subject(title, " · ".join(facts))
    # Beside long names, the controls move to a line of their own together.
    with st.container(horizontal=True, width="content", gap="xsmall", wrap=False):
        if cells.any():
            _show_controls(desk, cells)
        st.button("Close", type="tertiary", on_click=desk.select)


def _show_controls(desk: Desk, cells: Bools) -> None:
    shares, can_edit = desk.problem.shares, desk.workspace.can_edit
    products = np.compress(cells.any(axis=0), shares.products).tolist()
    _preselect(desk, cells)
    company = st.selectbox(
        "Company",
        shares.companies,
        index=None,
        placeholder="As they are" if can_edit else "Company",
        key=_COMPANY,
        width=width_for(shares.companies, 170, 230, padding=75),
        label_visibility="collapsed",
    )
    st.selectbox(
        "Product",
        products,
        index=None,
        placeholder="All products",
        key=_PRODUCT,
        width=width_for(products, 135, 190, padding=75),
        label_visibility="collapsed",
    )
    can_give, can_lock = can_edit and company, can_edit or company
    st.button("Give", type="primary", disabled=not can_give, on_click=_give, args=(desk,))
    st.button("Lock", disabled=not can_lock, on_click=_lock, args=(desk,))
    if (desk.problem.locked[cells] != FREE).any():
        st.button("Unlock", on_click=_unlock, args=(desk,))


def _chosen_cells(desk: Desk) -> Bools:
    return desk.selection.cells(desk.problem, st.session_state[_PRODUCT])


def _wanted(desk: Desk) -> Ints:
    """(points, products): the chosen company, or else the present ones, in the chosen cells."""
    company = st.session_state[_COMPANY]
    takers = desk.problem.shares.companies.index(company) if company else _holders(desk)
    return np.where(_chosen_cells(desk), takers, FREE)


@action
def _give(desk: Desk) -> None:
    """Among many points, a lock holds only its own. On one point it refuses the edit."""
    wanted, locked = _wanted(desk), desk.problem.locked
    held = (wanted != FREE) & (locked != FREE) & (locked != wanted)
    if len(desk.selection.points) > 1 and held.any():
        wanted[held] = FREE
        stay = counted(held.any(axis=1).sum(), "locked point stays", "locked points stay")
        desk.notice = Notice("warning", f"{stay} as before. Unlock first to give all.")
    desk.put(desk.workspace.edit_many(locks_of(wanted, desk.problem)))


@action
def _lock(desk: Desk) -> None:
    desk.put(desk.workspace.lock_many(locks_of(_wanted(desk), desk.problem)))


@action
def _unlock(desk: Desk) -> None:
    desk.put(desk.workspace.unlock_cells(_chosen_cells(desk)))


def _holders(desk: Desk) -> Ints:
    plan = desk.workspace.start
    return desk.problem.locked if plan is None else plan.companies


def _preselect(desk: Desk, cells: Bools) -> None:
    """What is newly selected, or has changed hands, starts at the company that has all of it, or
    else at none, so that Lock alone never moves a point."""
    holders, state = _holders(desk)[cells], st.session_state
    seen, state["give-seen"] = state.get("give-seen"), (desk.selection, holders.tobytes())
    if _COMPANY in state and seen == state["give-seen"]:
        return
    if not (seen and seen[0] is desk.selection and _PRODUCT in state):
        state[_PRODUCT] = None
    held = np.unique(_holders(desk)[_chosen_cells(desk)]).tolist()
    is_one = len(held) == 1 and held != [FREE]
    state[_COMPANY] = desk.problem.shares.companies[held[0]] if is_one else None


def _facts_of_one(desk: Desk, point: int) -> list[str]:
    problem, holders = desk.problem, _holders(desk)[point]
    points, shares = problem.points, problem.shares
    facts = [*_amounts(problem, desk.selection.cells(problem))] or ["collects nothing"]
    if points.regions:
        facts.insert(0, points.regions[point])
    if points.quality is not None:
        facts.append(f"{GRADES[points.quality[point] - 1]} quality")
    products: dict[str, list[str]] = {}
    for product, holder, lock in zip(shares.products, holders, problem.locked[point], strict=True):
        if holder != FREE:
            name = shares.companies[holder] + (" (locked)" if lock != FREE else "")
            products.setdefault(name, []).append(product)
    if [*map(len, products.values())] == [len(shares.products)]:
        return [*facts, *products]
    return [*facts, *(f"{', '.join(names)}: {holder}" for holder, names in products.items())]


def _facts_of_many(desk: Desk, cells: Bools) -> list[str]:
    problem = desk.problem
    held = [problem.shares.companies[k] for k in np.unique(_holders(desk)[cells]) if k != FREE]
    facts = [*_amounts(problem, cells), listed(held, most=2)]
    if locked := (cells & (problem.locked != FREE)).any(axis=1).sum():
        facts.append(f"{locked:,} locked")
    return [fact for fact in facts if fact]


def _amounts(problem: Problem, cells: Bools) -> list[str]:
    """Products in one unit add up, but a point's users count once."""
    amounts = []
    for unit in dict.fromkeys(problem.units):
        own = cells & [one == unit for one in problem.units]
        if own.any() and unit == USERS_UNIT:
            amounts.append(counted(problem.points.users[own.any(axis=1)].sum(), "user"))
        elif own.any():
            amounts.append(f"{number(problem.amounts[own].sum())} {unit}")
    return amounts
