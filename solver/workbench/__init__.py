"""What a planner does after one solve: check, edit, lock, compare, sweep, re-plan and save."""

from solver.workbench.audit import check
from solver.workbench.carrying import differs_beyond_tolerances, is_same, same_places
from solver.workbench.differences import (
    Differences,
    Handover,
    differences,
    handover_table,
    handovers,
    handovers_csv,
)
from solver.workbench.locking import fitting_locks
from solver.workbench.scenarios import RECENT_RUNS, Scenario, scenario_table
from solver.workbench.storage import open_workspace, save_workspace, workspace_json
from solver.workbench.sweeping import sweep, sweep_csv, sweep_with
from solver.workbench.withdrawal import withdrawal_notice
from solver.workbench.workspace import Workspace

__all__ = [
    "RECENT_RUNS",
    "Differences",
    "Handover",
    "Scenario",
    "Workspace",
    "check",
    "differences",
    "differs_beyond_tolerances",
    "fitting_locks",
    "handover_table",
    "handovers",
    "handovers_csv",
    "is_same",
    "open_workspace",
    "same_places",
    "save_workspace",
    "scenario_table",
    "sweep",
    "sweep_csv",
    "sweep_with",
    "withdrawal_notice",
    "workspace_json",
]
