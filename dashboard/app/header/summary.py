"""The verdict and the key figures, or what there is to solve."""

from dataclasses import replace

import numpy as np
import streamlit as st

from dashboard.app.parts import markup
from dashboard.app.state import runs
from dashboard.app.state.desk import Desk, action
from dashboard.views.memo import once
from dashboard.views.verdict import KeyFigure, changes_note, verdict
from solver import Problem, Result
from solver.common import number
from solver.diagnosis import reasons_for
from solver.inputs import USERS_UNIT
from solver.model import Settings
from solver.solving import is_compiled
from solver.workbench import Moves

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
    judged, moves = once(verdict, result), desk.workspace.moves
    if _is_outdated(desk, result):
        markup.flag("The settings have changed since this result. Click Solve to update it.")
    elif result.status == "violated":
        markup.folded(result.violations)
    elif notes := [*judged.notes, *_moves_note(moves)]:
        markup.remark(" ".join(notes))
    if result.status != "infeasible":
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            markup.key_figures([*judged.figures, *_moves_figure(moves)])
            _offer_next_step(desk, result)


def _moves_note(moves: Moves | None) -> list[str]:
    if moves is None:
        return []
    return [changes_note(len(moves.points), moves.fewest, "the plan before")]


def _moves_figure(moves: Moves | None) -> list[KeyFigure]:
    if moves is None:
        return []
    meaning = "Points whose company differs from the plan that was on screen. They are ringed."
    return [KeyFigure("Changed points", f"{len(moves.points):,}", meaning)]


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
    desk.put(desk.workspace.keep_edits(undoable=True))
    runs.start_solve(desk)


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
    wait = "The search is still being compiled, so the very first run may wait some seconds."
    markup.remark(aim if is_compiled() else f"{aim} {wait}")
    markup.key_figures(_problem_figures(problem))


def _problem_figures(problem: Problem) -> list[KeyFigure]:
    points, shares = problem.points, problem.shares
    figures = [
        KeyFigure("Sites" if points.merge else "Points", f"{len(points):,}", "Places to assign.")
    ]
    for unit in dict.fromkeys(problem.units):
        amounts = problem.amounts[:, [one == unit for one in problem.units]]
        total = points.users.sum() if unit == USERS_UNIT else np.nansum(amounts)
        label = "Users (estimated)" if unit == USERS_UNIT and points.users_estimate else unit
        figures.append(
            KeyFigure(
                label.capitalize(),
                number(round(total) if total > 1000 else total),
                "Of all points together.",
            )
        )
    figures += [
        KeyFigure("Companies", f"{len(shares.companies)}", "Each gets a territory."),
        KeyFigure("Products", f"{len(shares.products)}", "Each has its own market shares."),
    ]
    if problem.rho is not None:
        figures.append(KeyFigure("Regions", f"{len(points.by_region):,}", "Each is balanced too."))
    return figures
