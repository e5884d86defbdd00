"""One run's clock, best plan, bound and history, and the stopping rules that all methods share."""

import math
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from solver.common.arrays import Ints
from solver.geometry.distances import to_chord
from solver.geometry.graph import Interrupted
from solver.model.evaluation import Evaluation, evaluate
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.result import Bound, Ending, Phase, Progress, Result, TighterTau, reaches
from solver.model.settings import Settings

AIMS: tuple[Phase, ...] = ("searching", "keeping", "balancing", "spreading")
"""The usual order of the aims, by their stages: dispersion, fewest changes, shares, spread."""

_HISTORY_LENGTH = 4000
_CALLBACK_SECONDS = 0.05
_LEFT_FOR_SUGGESTIONS = 0.3
_DRAW_SECONDS, _ITERATIONS_PER_SECOND = 20.0, 40_000
"""A draw reads no clock. Its time limit is in nominal seconds, which are counted in work."""


class Run:
    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        on_progress: Callable[[Progress], None] | None = None,
        stop: Callable[[], bool] | None = None,
        rng: np.random.Generator | None = None,
        aims: tuple[Phase, ...] = AIMS,
    ) -> None:
        self.problem = problem
        self.settings = settings
        self.rng = rng or np.random.default_rng(settings.seed)
        self.is_draw = settings.draw is not None
        self.time_limit = _DRAW_SECONDS if self.is_draw else settings.time_limit
        self.aims = aims
        self.phase: Phase = "bounding"
        self.completed: list[Phase] = []
        self.iterations = 0
        self.best: Evaluation | None = None
        self.bound = Bound()
        self.reasons: tuple[str, ...] = ()
        self.changes_lower_bound: int | None = None
        self.seconds_to_best: float | None = None
        self.tighter_tau: TighterTau | None = None
        self.was_stopped = False
        self._deadline = self.time_limit
        self._work = 0.0
        self._history: list[Progress] = []
        self._bounds: list[Bound] = []
        self._discredited: set[str] = set()
        self._reports = 0
        self._stride = 1
        self._on_progress = on_progress
        self._next_callback = 0.0
        self._stop = stop
        self._started = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def elapsed(self) -> float:
        """What counts against the time limit."""
        return self._work if self.is_draw else self.seconds

    @property
    def seconds_left(self) -> float:
        """For work that reads a clock of its own. In a draw, only its own count may end it."""
        return math.inf if self.is_draw else self.time_limit - self.seconds

    def count_iterations(self, iterations: int) -> None:
        """Of the search for dispersion, to which the iteration limit applies."""
        self.iterations += iterations
        self.count_work(iterations=iterations)

    def count_work(self, *, iterations: int = 0, effort: float = 0) -> None:
        self._work += effort + iterations / _ITERATIONS_PER_SECOND

    @property
    def dispersion(self) -> float | None:
        """Of the best feasible plan."""
        return self.best.dispersion if self.best and self.best.feasible else None

    @property
    def lower_chord(self) -> float | None:
        """The best feasible dispersion, as a chord."""
        dispersion = self.dispersion
        return None if dispersion is None else to_chord(dispersion, self.problem.points.geographic)

    @property
    def upper_chord(self) -> float:
        """The bound, as a chord."""
        return to_chord(self.bound.value, self.problem.points.geographic)

    def begin(self, phase: Phase, leaving: float = 0) -> None:
        """The phase must end so many seconds before the time limit."""
        self.phase, self._deadline = phase, self.time_limit - leaving
        self.report()

    @contextmanager
    def within(self, part: float) -> Iterator[None]:
        """Brings the deadline forward for a while, to this part of the phase's remaining time. Not
        with an iteration limit, where only the time limit itself may depend on the clock."""
        deadline = self._deadline
        if self.is_draw or self.settings.iteration_limit is None:
            self._deadline = self.elapsed + part * (deadline - self.elapsed)
        try:
            yield
        finally:
            self._deadline = deadline

    def finish(self) -> None:
        """Records that the phase has run to its end, unless it was cut short."""
        if not (self.interrupted() or self.phase in self.completed):
            self.completed.append(self.phase)

    def has_settled(self, target: float) -> bool:
        """Whether this chord has been reached, or refuted."""
        return target > self.upper_chord or (
            self.lower_chord is not None and self.lower_chord >= target
        )

    def stop_requested(self) -> bool:
        self.was_stopped = self.was_stopped or bool(self._stop and self._stop())
        return self.was_stopped

    def interrupted(self) -> bool:
        return self.stop_requested() or self.elapsed >= self._deadline

    def checkpoint(self) -> None:
        """Between steps that each take long on a huge problem."""
        if self.interrupted():
            raise Interrupted

    def iterations_left(self, most: int) -> int:
        limit = self.settings.iteration_limit
        return most if limit is None else max(0, min(most, limit - self.iterations))

    def iterations_expected(self) -> float:
        """That the search still has time for, at the pace so far."""
        if self.settings.iteration_limit is not None:  # then the plan must not depend on the clock
            return self.settings.iteration_limit - self.iterations
        return (self.iterations + 1) * (self._search_deadline / (self.elapsed or 1) - 1)

    def ending(self) -> Ending | None:
        """Why the search for a higher dispersion should end now, if it should."""
        gap = None if self.dispersion is None else self.bound.gap(self.dispersion)
        if self.reasons or gap == 0:
            return "proof"
        if gap is not None and gap <= self.settings.gap:
            return "gap"
        if self.stop_requested():
            return "request"
        if not self.iterations_left(1):
            return "iterations"
        return "time" if self.elapsed >= self._search_deadline else None

    @property
    def _search_deadline(self) -> float:
        # Until a first plan has been tried, nothing says that suggestions will be needed.
        fails = self.best is not None and not self.best.feasible
        return min(self._deadline, self.time_limit * (1 - _LEFT_FOR_SUGGESTIONS * fails))

    def offer(self, companies: Ints) -> Evaluation:
        """Evaluates a plan from scratch and keeps it if it beats the best.

        This is the paper's rule: a feasible plan beats an infeasible one, and a less dispersed
        one; an infeasible plan beats only a more infeasible one.
        """
        offered = evaluate(self.problem, Plan(companies))
        if self.best is None or self._rank(offered) > self._rank(self.best):
            self.best = offered
            if offered.feasible:
                self.seconds_to_best = self.seconds
                self._review_bounds()
                self.report()
        return offered

    def refine(self, companies: Ints) -> bool:
        """Takes a plan that is better in a later aim, unless it is worse in an earlier one."""
        assert self.best
        offered = evaluate(self.problem, Plan(companies))
        changes_more = (offered.changed_points or 0) > (self.best.changed_points or 0)
        accepted = (
            offered.feasible
            and (reaches(offered.dispersion, self.best.dispersion) or self.is_before("searching"))
            and (not changes_more or self.is_before("keeping"))
        )
        if accepted:
            self.best = offered
            self._review_bounds()
        return accepted

    def is_before(self, aim: Phase) -> bool:
        """Whether the present stage's aim comes before this one."""
        return self.phase in self.aims[: self.aims.index(aim)]

    def _rank(self, evaluation: Evaluation) -> tuple[bool, int, float]:
        if not evaluation.feasible:
            return False, 0, -evaluation.infeasibility
        changes = (evaluation.changed_points or 0) * (self.aims[0] == "keeping")
        return True, -changes, evaluation.dispersion

    def tighten(self, bound: Bound) -> None:
        self._bounds.append(bound)
        self._review_bounds()

    def refute(self, reason: str) -> None:
        """Takes a proof that no plan exists, unless there is one."""
        if self.dispersion is None:
            self.reasons = (reason,)

    def _review_bounds(self) -> None:
        """A plan outranks any proof. If it beats a bound, no bound of that kind is believed."""
        found = self.dispersion or 0
        self._discredited |= {one.kind for one in self._bounds if one.is_beaten_by(found)}
        self._bounds = [one for one in self._bounds if one.kind not in self._discredited]
        self.bound = min(self._bounds, key=lambda one: one.value, default=Bound())
        if self.dispersion is not None:
            self.reasons = ()

    def report(
        self,
        *,
        target: float | None = None,
        fitness: float | None = None,
        penalties: Mapping[str, float] | None = None,
        weights: Mapping[str, float] | None = None,
        figure: float | None = None,
    ) -> None:
        """Records this moment, and tells the callback unless it has just been told."""
        progress = Progress(
            self.seconds,
            self.iterations,
            self.phase,
            self.dispersion,
            self.bound.value,
            target,
            fitness,
            penalties or {},
            weights or {},
            figure,
            min(1.0, self.elapsed / self.time_limit),
        )
        milestone = not self._history or _headline(progress) != _headline(self._history[-1])
        self._reports += 1
        if milestone or self._reports % self._stride == 0:
            self._history.append(progress)
        if len(self._history) > _HISTORY_LENGTH:
            self._history, self._stride = self._history[::2], 2 * self._stride
        if self._on_progress and (milestone or progress.seconds >= self._next_callback):
            self._next_callback = progress.seconds + _CALLBACK_SECONDS
            self._on_progress(progress)

    def result(self, ending: Ending) -> Result:
        self._stride = 1
        self.report()
        return Result(
            problem=self.problem,
            evaluation=None if self.reasons else self.best,
            bound=self.bound,
            reasons=self.reasons,
            settings=self.settings,
            ending=ending,
            seconds=self.seconds,
            seconds_to_best=self.seconds_to_best,
            iterations=self.iterations,
            history=tuple(self._history),
            changes_lower_bound=self.changes_lower_bound,
            completed=tuple(self.completed),
        )


def _headline(progress: Progress) -> tuple[Phase, float | None, float, float | None]:
    return progress.phase, progress.dispersion, progress.upper_bound, progress.figure
