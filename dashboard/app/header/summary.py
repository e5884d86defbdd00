"""The verdict and the key figures, or what there is to solve."""

from dataclasses import replace

import streamlit as st

from dashboard.app.parts import markup
from dashboard.app.state import runs
from dashboard.app.state.desk import Desk, action
from dashboard.views.memo import once
from dashboard.views.verdict import KeyFigure, verdict
from solver import Problem, Result
from solver.common import number
from solver.diagnosis import reasons_for
from solver.model import Settings
from solver.solving import is_compiled

_LONGER = 3


def show_headline(desk: Desk) -> None:
    if result := desk.workspace.result:
        judged = once(verdict, result)
        markup.headline(
            judged.tone, judged.label, judged.claim, outdated=_is_outdated(desk, result)
        )
    elif once(reasons_for, desk.problem):
        markup.headline("warning", "Not solved yet")
    else:
        markup.headline("fair", "Ready to solve")


def show_details(desk: Desk) -> None:
    result = desk.workspace.result
    if result is None:
        _show_unsolved(desk.problem)
        return
    judged = once(verdict, result)
    if _is_outdated(desk, result):
        markup.flag("The settings have changed since this result. Click Solve to update it.")
    elif result.status == "violated":
        markup.folded(result.violations)
    elif judged.notes:
        markup.remark(" ".join(judged.notes))
    if result.status != "infeasible":
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            markup.key_figures(judged.figures)
            _offer_next_step(desk, result)


def _offer_next_step(desk: Desk, result: Result) -> None:
    if desk.workspace.edits:
        st.button(
            "Keep my edits and solve the rest",
            disabled=desk.shares_draft is not None,
            on_click=_solve_the_rest,
            args=(desk,),
        )
    elif result.status == "optimal" and result.bound.witness:
        st.button(
            "Show the proof",
            type="tertiary",
            icon=":material/location_on:",
            on_click=desk.zoom_to,
            args=(result.bound.witness,),
        )
    elif _may_improve(result) and not _is_outdated(desk, result):
        longer = _LONGER * desk.workspace.settings.time_limit
        st.button(
            f"Search on for up to {longer:g} s",
            type="tertiary",
            icon=":material/more_time:",
            on_click=runs.solve_for_longer,
            args=(desk, longer),
        )


def _may_improve(result: Result) -> bool:
    return result.status != "optimal" and result.ending in ("time", "stalled")


@action
def _solve_the_rest(desk: Desk) -> None:
    desk.put(desk.workspace.keep_edits())
    runs.start_solve(desk, desk.workspace.start)


def _is_outdated(desk: Desk, result: Result) -> bool:
    searched_otherwise = result.settings is not None and (
        _spelled_out(result.settings) != _spelled_out(desk.workspace.settings)
    )
    return desk.workspace.is_stale or desk.shares_draft is not None or searched_otherwise


def _spelled_out(settings: Settings) -> Settings:
    return replace(settings, spread=settings.spreads)


def _show_unsolved(problem: Problem) -> None:
    aim = (
        "Solve gives each company its share of the points, with its own points as far apart as "
        "possible, so that none has a neighbourhood to itself."
    )
    wait = "The search is still being compiled, so the very first run may wait half a minute."
    markup.remark(aim if is_compiled() else f"{aim} {wait}")
    markup.key_figures(_problem_figures(problem))


def _problem_figures(problem: Problem) -> list[KeyFigure]:
    points, shares = problem.points, problem.shares
    return [
        KeyFigure("Sites" if points.merge else "Points", f"{len(points):,}", "Places to assign."),
        KeyFigure("Users", number(points.users.sum()), "Of all points together."),
        KeyFigure("Companies", f"{len(shares.companies)}", "Each gets a territory."),
        KeyFigure("Products", f"{len(shares.products)}", "Each has its own market shares."),
    ]
