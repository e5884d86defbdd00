"""A solve or a sweep: its job, and what it was given."""

from dataclasses import dataclass
from typing import Literal

from dashboard.app.state.jobs import Job
from solver import Result
from solver.model import Progress, Tolerance
from solver.workbench import Step, Workspace

Cause = Literal["click", "change", "first visit"]


@dataclass(frozen=True)
class Solving:
    job: Job[Progress, Step]
    workspace: Workspace
    """As it was when the run began."""
    cause: Cause


@dataclass(frozen=True)
class Sweeping:
    job: Job[tuple[Result, ...], tuple[Result, ...]]
    workspace: Workspace
    vary: Tolerance
    values: tuple[float, ...]

    @property
    def results(self) -> tuple[Result, ...]:
        """Those finished so far."""
        return self.job.outcome or (self.job.reports[-1] if self.job.reports else ())
