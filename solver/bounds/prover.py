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

Task = Callable[[Callable[[], bool]], Finding]
"""Takes a function that says when to stop."""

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
    refuted: bool = False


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
            self._methods.append(_Method(partial(exact.refute_exactly, problem), complete=True))

    def next_task(self, floor: float | None, ceiling: float, knot: int | None) -> Task | None:
        """`floor` is the dispersion of the best plan and `ceiling` the bound, both as chords."""
        for method in self._methods:
            target = self._next_target(method, floor, ceiling)
            if target is not None:
                return partial(self._ask, method, target, knot)
        if all(method.undecided == _NONE for method in self._methods):
            return None
        self._effort *= _GROWTH
        for method in self._methods:
            method.undecided = _NONE
        return self.next_task(floor, ceiling, knot)

    def _next_target(self, method: _Method, floor: float | None, ceiling: float) -> float | None:
        ladder, given_up = self._ladder, max(method.irrefutable, method.undecided)
        if floor is None:
            return 0.0 if method.complete and given_up == _NONE else None
        if method.complete:
            lowest = ladder.lowest_above(floor, ceiling)
            return lowest if lowest > given_up else None
        top = ladder.at(ceiling)
        if given_up >= top:
            return None
        halfway = (
            ladder.between(max(floor, given_up / ladder.at(1)), top) if method.refuted else None
        )
        return top if halfway is None else halfway

    def _ask(
        self, method: _Method, target: float, knot: int | None, stop: Callable[[], bool]
    ) -> Finding:
        graph = self._ladder.graph.below(target)
        try:
            finding = method.refute(Question(graph, knot, self._effort, stop))
        except Interrupted:
            return Finding()
        if finding.bound:
            method.refuted = True
        elif finding.irrefutable:
            method.irrefutable = target
        else:
            method.undecided = target
        return finding
