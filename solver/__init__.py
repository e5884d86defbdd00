"""Dispersa's library. What this module exports is the public interface; the rest is internal."""

from solver.common.errors import InputError
from solver.files import read_locks, read_plan, read_points, read_shares, write_plan
from solver.inputs.locks import Lock
from solver.inputs.points import Points
from solver.inputs.shares import Shares
from solver.inputs.sites import merge_sites
from solver.model.evaluation import evaluate
from solver.model.paper_settings import PaperSettings
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.result import Result
from solver.solving import solve
from solver.workbench import Workspace, check, open_workspace, save_workspace, sweep

__all__ = [
    "InputError",
    "Lock",
    "PaperSettings",
    "Plan",
    "Points",
    "Problem",
    "Result",
    "Shares",
    "Workspace",
    "check",
    "evaluate",
    "merge_sites",
    "open_workspace",
    "read_locks",
    "read_plan",
    "read_points",
    "read_shares",
    "save_workspace",
    "solve",
    "sweep",
    "write_plan",
]
