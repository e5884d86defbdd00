"""Decides which method should try to refute which target next."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from solver.bounds import exact
from solver.bounds.colouring import refute_by_colouring
from solver.bounds.finding import Finding, Question
from solver.bounds.share import leading_groups, refute_by_share
from solver.model.graph import Interrupted
from solver.model.ladder import Ladder
from solver.model.problem import Problem

_FIRST_EFFORT = 0.25
_GROWTH = 4
_NONE = -1.0


@dataclass
class _Method:
    refute: Callable[[Question], Finding]
    complete: bool = False
    """It finds a plan if there is one, so it is asked about the lowest open target first."""
    irrefutable: float = _NONE
    """The highest target that it can never refute."""
    undecided: float = _NONE
    """The highest target that it could not refute with the present effort."""
    bisects: bool = False
    """It has moved the bound or the plan, so the next target halves what is left."""


@dataclass(frozen=True)
class Task:
    method: _Method
    target: float
    effort: float
    knot: int | None


class Prover:
    """Each method, cheapest first, bisects for the lowest target that it can refute. When all have
    run out of targets, they start again with more effort."""

    def __init__(self, problem: Problem, ladder: Ladder) -> None:
        self._ladder = ladder
        self._effort = _FIRST_EFFORT
        self._methods = [
            *(
                _Method(partial(refute_by_share, problem, group))
                for group in leading_groups(problem)
            ),
            _Method(partial(refute_by_colouring, problem)),
        ]
        if exact.size(problem) <= exact.LARGEST_SIZE:
            self._methods += [
                _Method(partial(exact.refute_exactly, problem, relaxed=relaxed), complete=True)
                for relaxed in (False, True)
            ]

    def next_task(self, floor: float | None, ceiling: float, knot: int | None) -> Task | None:
        """`floor` is the dispersion of the best plan and `ceiling` the bound, both as chords."""
        for method in self._methods:
            target = self._next_target(method, floor, ceiling)
            if target is not None:
                return Task(method, target, self._effort, knot)
        if all(method.undecided == _NONE for method in self._methods):
            return None
        self._effort *= _GROWTH
        for method in self._methods:
            method.undecided = _NONE
        return self.next_task(floor, ceiling, knot)

    def work_on(self, task: Task, stop: Callable[[], bool]) -> Finding:
        """Changes nothing, so it may run on another thread, and be abandoned."""
        graph = self._ladder.graph.below(task.target)
        try:
            return task.method.refute(Question(graph, task.knot, task.effort, stop))
        except Interrupted:
            return Finding()

    def learn(self, task: Task, finding: Finding) -> None:
        method = task.method
        if finding.irrefutable:
            method.irrefutable = task.target
        elif not (finding.bound or (method.complete and method.bisects)):
            method.undecided = task.target
        if method.complete:
            method.bisects = finding.plan is not None
        elif finding.bound:
            method.bisects = True

    def _next_target(self, method: _Method, floor: float | None, ceiling: float) -> float | None:
        ladder, given_up = self._ladder, max(method.irrefutable, method.undecided)
        if floor is None:
            return 0.0 if method.complete and given_up == _NONE else None
        usual = ladder.lowest_above(floor, ceiling) if method.complete else ladder.at(ceiling)
        if usual <= given_up:
            return None
        if not method.bisects:
            return usual
        return ladder.between(max(floor, given_up / ladder.at(1)), ladder.at(ceiling)) or usual
