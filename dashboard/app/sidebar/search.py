"""The folded search settings, with those of the paper's method."""

from dataclasses import replace
from functools import partial
from typing import Any, get_args

import streamlit as st

from dashboard.app.parts.numbers import COUNT, PERCENTAGE, Number, number_field
from dashboard.app.parts.widgets import mirror
from dashboard.app.state.desk import Desk, action
from solver.model import PAPER_RULES, Neighbourhood

_METHODS = {"fast": "Default: fast, with proofs", "paper": "The paper's tabu search"}
_NEIGHBOURHOODS = {"C1": "C1: A2, A1 and B in turn", "C2": "C2: all moves at once"}


def show(desk: Desk) -> None:
    with st.expander("Search settings", key="search-settings"):
        _show_common(desk)
        if desk.workspace.settings.method == "paper":
            _show_paper(desk)


def _show_common(desk: Desk) -> None:
    settings = desk.workspace.settings
    mirror(
        st.selectbox,
        "Method",
        settings.method,
        lambda method: desk.change_settings(method=method, spread=None),
        key="method",
        options=list(_METHODS),
        format_func=_METHODS.get,
    )
    mirror(
        st.toggle,
        "Spread the whole map",
        settings.spreads,
        lambda spread: desk.change_settings(spread=spread),
        key="spread",
        help="Once the dispersion is settled, also give near neighbours to different companies.",
    )
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        number_field(
            "Seed",
            settings.seed,
            lambda seed: desk.change_settings(seed=seed),
            key="seed",
            kind=COUNT,
        )
        number_field(
            "Iterations",
            settings.iteration_limit,
            lambda iterations: desk.change_settings(iterations=iterations),
            key="iterations",
            kind=Number(whole=True, optional=True),
            placeholder="No limit",
            help="A seed and an iteration limit reproduce a plan that is started afresh.",
        )
    number_field(
        "Stop at a gap to the bound of (%)",
        100 * settings.gap,
        lambda percentage: desk.change_settings(gap=percentage / 100),
        key="gap",
        kind=PERCENTAGE,
    )


def _show_paper(desk: Desk) -> None:
    paper = desk.workspace.settings.paper
    mirror(
        st.selectbox,
        "Neighbourhood",
        paper.neighbourhood,
        lambda choice: _change_paper(desk, neighbourhood=choice),
        key="neighbourhood",
        options=get_args(Neighbourhood),
        format_func=lambda name: _NEIGHBOURHOODS.get(name, f"{name} alone"),
    )
    _whole_numbers(desk, "tenure", paper.tenure, ["Shortest tenure", "Longest tenure"])
    mirror(
        st.toggle,
        "Strategic oscillation",
        paper.oscillation,
        lambda on: _change_paper(desk, oscillation=on),
        key="oscillation",
    )
    if not paper.oscillation:
        return
    number_field(
        "Factor on each weight δ (γ)",
        paper.gamma,
        lambda gamma: _change_paper(desk, gamma=gamma),
        key="gamma",
    )
    for name, symbol, meaning, value in (
        ("mu", "μ", "Iterations between updates of δ", paper.mu),
        ("mu_bar", "μ̄", "Latest solutions that decide an update", paper.mu_bar),
    ):
        st.caption(f"{meaning} ({symbol})")
        by_rule = value if isinstance(value, tuple) else (value,) * len(PAPER_RULES)
        _whole_numbers(desk, name, by_rule, [f"{symbol} {rule}" for rule in PAPER_RULES])


def _whole_numbers(desk: Desk, name: str, values: tuple[int, ...], labels: list[str]) -> None:
    def change(position: int, value: int) -> None:
        _change_paper(desk, **{name: (*values[:position], value, *values[position + 1 :])})

    with st.container(horizontal=True, gap="xsmall", wrap=False):
        for position, (label, value) in enumerate(zip(labels, values, strict=True)):
            key = f"{name}-{position}"
            number_field(label, value, partial(change, position), key=key, kind=COUNT)


@action
def _change_paper(desk: Desk, **changes: Any) -> None:
    desk.change_settings(paper=replace(desk.workspace.settings.paper, **changes))
