"""The state of one browser tab, and the actions that change it."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, Concatenate, Literal, ParamSpec

from dashboard.app.state.drafts.points import PointsDraft
from dashboard.app.state.drafts.shares import SharesDraft, SharesWorkbook
from dashboard.app.state.jobs import Job
from dashboard.views.map import Focus
from dashboard.views.palette import Tone
from solver import InputError, Points, Problem, Result, Shares
from solver.common import counted, listed
from solver.model import Progress, Tolerance, default_sigma
from solver.workbench import Workspace, differs_beyond_tolerances, fitting_locks, same_places

Page = Literal["plan", "points", "shares"]
Arguments = ParamSpec("Arguments")


@dataclass(frozen=True)
class Notice:
    tone: Tone
    text: str
    remedy: tuple[str, Callable[[Desk], None]] | None = None
    """A button's label and its action."""


@dataclass(frozen=True)
class Solving:
    job: Job[Progress, Result]
    workspace: Workspace
    """As it was when the run began."""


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


def action(
    change: Callable[Concatenate[Desk, Arguments], None],
) -> Callable[Concatenate[Desk, Arguments], None]:
    """Makes a widget's callback: it runs alone, and its InputError becomes the desk's notice."""

    @wraps(change)
    def attempt(desk: Desk, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> None:
        with desk.lock:
            desk.notice = None
            try:
                change(desk, *args, **kwargs)
            except InputError as error:
                desk.notice = Notice("bad", str(error))

    return attempt


def glance(
    change: Callable[Concatenate[Desk, Arguments], None],
) -> Callable[Concatenate[Desk, Arguments], None]:
    """An action that only looks around, so a notice that offers a remedy stays."""

    @wraps(change)
    def look(desk: Desk, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> None:
        with desk.lock:
            desk.notice = desk.notice if desk.notice and desk.notice.remedy else None
            change(desk, *args, **kwargs)

    return look


@dataclass
class Desk:
    workspace: Workspace
    run: Solving | Sweeping | None = None
    """Under way, or done and not yet collected."""
    sweep: Sweeping | None = None
    """The last one that finished."""
    shares_draft: SharesDraft | None = None
    """The table of shares, for as long as it does not make valid shares."""
    shares_workbook: SharesWorkbook | None = None
    """The last upload of shares, if it has several sheets."""
    points_draft: PointsDraft | None = None
    """An upload that is being previewed."""
    notice: Notice | None = None
    page: Page = "plan"
    panel: str = "Balance"
    selected: int | None = None
    focus: Focus | None = None
    compared: tuple[int, int] | None = None
    """The numbers of two scenarios."""
    browser: str = ""
    saved: Workspace | None = None
    """The last one that needs no saving: it is on the shelf, or is the untouched sample."""
    saving_fault: str = ""
    lock: threading.RLock = field(default_factory=threading.RLock, init=False)
    """Streamlit starts a tab's next script run before the last one has ended."""

    @property
    def problem(self) -> Problem:
        return self.workspace.problem

    def copy(self) -> Desk:
        return replace(self, run=None, browser="", saved=None)

    def release(self) -> None:
        if self.run:
            self.run.job.stop()
        self.run = None

    def put(self, workspace: Workspace) -> None:
        """Lets go of what referred to the points, shares or result that `workspace` replaces."""
        before, after = self.problem, workspace.problem
        if workspace.result is not self.workspace.result:
            self.focus = None
        self.workspace = workspace
        if after.shares is not before.shares:
            self.shares_draft = None
        if not same_places(after.points, before.points):
            self.release()
            self.sweep = self.selected = self.focus = None

    def replace_all(self, workspace: Workspace) -> None:
        self.release()
        self.put(workspace)
        self.sweep = self.compared = self.points_draft = self.shares_workbook = None

    def offer_back(self, before: Workspace, tone: Tone, text: str) -> None:
        """After a step that Undo cannot take back, since Undo walks only through plans."""
        self.notice = Notice(
            tone, text, ("Take this back", lambda desk: desk.apply(lambda _: before))
        )

    def put_data(self, points: Points, shares: Shares, done: str = "") -> None:
        """Keeps the locks and the previous plan as far as they fit, and says what does not."""
        before, old = self.workspace, self.problem
        # A σ that the planner has not set follows the number of points.
        sigma = None if old.sigma == default_sigma(old.points) else old.sigma
        locks = fitting_locks(old.locks, points, shares)
        problem = Problem(points, shares, old.tau, old.beta, sigma, locks)
        lost = [counted(len(old.locks) - len(locks), "lock")] if len(locks) < len(old.locks) else []
        try:
            problem = replace(problem, previous=old.previous, max_changes=old.max_changes)
        except InputError:
            lost.append("the previous plan")
        self.put(self.workspace.with_problem(problem))
        if lost:
            text = f"Removed {listed(lost)}, which did not fit the new points or shares."
            self.offer_back(before, "warning", f"{done} {text}".strip())
        elif done:
            self.offer_back(before, "good", done)

    @action
    def go_back(self, step: Callable[..., Workspace], *args: object) -> None:
        """Takes a method of Workspace that brings back an earlier problem with its result."""
        before = self.workspace
        self.put(step(before, *args))
        if differs_beyond_tolerances(before.problem, self.problem):
            text = "This plan has brought back its own points, shares, locks and previous plan."
            self.offer_back(before, "warning", text)

    @action
    def apply(self, step: Callable[..., Workspace], *args: object) -> None:
        """Takes a method of Workspace."""
        self.put(step(self.workspace, *args))

    @action
    def change_problem(self, **changes: Any) -> None:
        self.put(self.workspace.with_problem(replace(self.problem, **changes)))

    @action
    def change_settings(self, **changes: Any) -> None:
        self.put(self.workspace.with_settings(replace(self.workspace.settings, **changes)))

    @glance
    def turn_to(self, page: Page) -> None:
        self.page = page

    @glance
    def open_panel(self, panel: str) -> None:
        self.panel = panel

    @glance
    def select(self, point: int | None) -> None:
        self.selected = point

    @glance
    def zoom_to(self, points: Iterable[int]) -> None:
        self.focus = Focus(tuple(points), self.focus.request + 1 if self.focus else 1)
