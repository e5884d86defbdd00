"""The question who became whom, which is asked before anything that names them is lost."""

from collections.abc import Mapping

import streamlit as st

from dashboard.app.parts import markup
from dashboard.app.state.desk import Desk, Question
from solver import InputError
from solver.matching import Succession


@st.dialog("Who became whom?", dismissible=False, width="medium")
def ask(desk: Desk, question: Question) -> None:
    st.caption(
        "These names are not in the shares. A company's points, locks and carry-over pass to the "
        "one that it became, and count as no change. For a merger, choose the same one for several."
    )
    shares, likely = question.shares, question.likely
    companies = _choose("company", likely.companies, shares.companies, "Nobody: it has left")
    products = _choose("product", likely.products, shares.products, "Nothing: it has gone")
    answer = None
    try:
        answer = Succession(companies, products)
    except InputError as error:
        markup.callout("bad", str(error))
    with st.container(horizontal=True):
        if st.button("Continue", type="primary", disabled=answer is None):
            desk.answer(answer)
            st.rerun()
        if st.button("Cancel", key="cancel-succession"):
            desk.answer(None)
            st.rerun()


def _choose(
    kind: str, likely: Mapping[str, str | None], today: tuple[str, ...], nobody: str
) -> dict[str, str | None]:
    options, chosen = (None, *today), {}
    for name, heir in likely.items():
        chosen[name] = st.selectbox(
            f"The {kind} {markup.plain(name)} became",
            options,
            options.index(heir),
            lambda option: option or nobody,
            key=f"heir-{kind}-{name}",
            placeholder=nobody,
        )
    return chosen
