"""The state of one browser tab, and the actions that change it."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, Concatenate, Literal, ParamSpec

from dashboard.app.state.drafts.points import PointsDraft
from dashboard.app.state.drafts.shares import SharesDraft
from dashboard.app.state.selection import Selection
from dashboard.app.state.underway import Solving, Sweeping
from dashboard.views.map import Focus
from dashboard.views.palette import Tone
from solver import InputError, Points, Problem, Shares
from solver.matching import Succession
from solver.workbench import (
    Workspace,
    differs_beyond_tolerances,
    open_succession,
    refitted,
    same_places,
)

Page = Literal["plan", "points", "shares"]
Arguments = ParamSpec("Arguments")


@dataclass(frozen=True)
class Notice:
    tone: Tone
    text: str
    remedy: tuple[str, Callable[[Desk], None]] | None = None
    """A button's label and its action."""


@dataclass(frozen=True)
class Question:
    """Who became whom. What raised it waits for the answer."""

    likely: Succession
    shares: Shares
    then: Callable[[Succession], None]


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
    points_draft: PointsDraft | None = None
    """An upload that is being previewed."""
    notice: Notice | None = None
    question: Question | None = None
    live: bool = True
    """Whether a change solves by itself while runs are quick."""
    unanswered: bool = False
    """Whether the problem has changed since a solve last began or was passed over."""
    page: Page = "plan"
    panel: str = "Map"
    selection: Selection = field(default_factory=Selection)
    focus: Focus | None = None
    company: str | None = None
    """The one whose page was last chosen."""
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
        return replace(self, run=None, question=None, browser="", saved=None)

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
        self.unanswered |= after is not before
        if after.shares is not before.shares:
            self.shares_draft = None
        if after.shares.products != before.shares.products:
            self.selection = Selection()
        if not same_places(after.points, before.points):
            self.release()
            self.sweep, self.selection, self.focus = None, Selection(), None

    def replace_all(self, workspace: Workspace) -> None:
        self.release()
        self.put(workspace)
        self.unanswered = False
        self.sweep = self.compared = self.points_draft = None

    def offer_back(self, before: Workspace, tone: Tone, text: str) -> None:
        """After a step that Undo cannot take back, since Undo walks only through plans."""
        self.notice = Notice(
            tone, text, ("Take this back", lambda desk: desk.apply(lambda _: before))
        )

    def put_data(self, points: Points, shares: Shares, done: str = "", **rules: Any) -> None:
        """Keeps the other rules as far as they fit, and says what does not. `rules` are fields of
        the problem to set as well."""

        def refit(succession: Succession) -> None:
            before = self.workspace
            problem, lost = refitted(before.problem, points, shares, succession, **rules)
            self.put(before.with_problem(problem))
            if text := " ".join([done, *lost]).strip():
                self.offer_back(before, "warning" if lost else "good", text)

        self.ask(open_succession(self.problem, points, shares), shares, refit)

    def ask(self, likely: Succession, shares: Shares, then: Callable[[Succession], None]) -> None:
        """Goes on at once if no name has gone."""
        if likely:
            self.question = Question(likely, shares, then)
        else:
            then(likely)

    @action
    def answer(self, succession: Succession | None) -> None:
        """None calls off what raised the question."""
        question, self.question, self.shares_draft = self.question, None, None
        if question and succession is not None:
            question.then(succession)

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
    def select(self, points: Iterable[int] = ()) -> None:
        self.selection = Selection(tuple(points))

    @glance
    def choose_company(self, company: str) -> None:
        self.company = company

    @glance
    def zoom_to(self, points: Iterable[int]) -> None:
        self.focus = Focus(tuple(points), self.focus.request + 1 if self.focus else 1)
