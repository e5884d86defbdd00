"""Runs CP-SAT so that it can be stopped, and gives the same answer every time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver.common.arrays import Floats

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, IntVar

_LARGEST_TOTAL = 2**32
_POLL_SECONDS = 0.02


class Answer(NamedTuple):
    refuted: bool
    value: Callable[[IntVar], int] | None
    """Reads a variable of the solution, if one was found."""


def new_model() -> CpModel:
    from ortools.sat.python import cp_model  # slow to import, and most runs never need it

    return cp_model.CpModel()


def add_band(
    model: CpModel, chosen: Sequence[IntVar], amounts: Floats, least: float, most: float
) -> None:
    """CP-SAT takes whole numbers. Others are scaled and rounded outwards, so that the model
    allows every plan that the rule allows and a refutation still holds."""
    from ortools.sat.python.cp_model import LinearExpr

    total = amounts.sum()
    whole = total <= _LARGEST_TOTAL and (amounts == np.round(amounts)).all()
    scale = 1.0 if whole else _LARGEST_TOTAL / total
    up, down = (rounded(amounts * scale).astype(int).tolist() for rounded in (np.ceil, np.floor))
    model.add(LinearExpr.weighted_sum(chosen, up) >= int(np.floor(least * scale)))
    model.add(LinearExpr.weighted_sum(chosen, down) <= int(np.ceil(most * scale)))


def run_model(
    model: CpModel, effort: float, stop: Callable[[], bool], *, relaxed: bool = False
) -> Answer:
    """`relaxed` adds the linear relaxation, which counting arguments need. Without it, clause
    learning settles most small cases five times sooner."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_deterministic_time = effort
    solver.parameters.catch_sigint_signal = False
    solver.parameters.linearization_level = 2 if relaxed else 0
    solver.parameters.cp_model_probing_level = 0
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(solver.solve, model)
        try:
            while wait([solving], _POLL_SECONDS).not_done and not stop():
                pass
        finally:
            while not solving.done():  # a request made before the search has begun is lost
                solver.stop_search()
                wait([solving], _POLL_SECONDS)
    status = solving.result()
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Answer(status == cp_model.INFEASIBLE, solver.value if found else None)
