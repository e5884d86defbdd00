"""The steps that undo and redo walk through.

Locks belong to the problem, and these steps are only plans. So undo and redo take no lock away but
a step's own, and whatever plan they bring back is held to the locks as they are now.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from solver.inputs.locks import Lock
from solver.model.problem import Problem
from solver.model.result import Result
from solver.workbench.editing import Step, relocked, unopposed
from solver.workbench.locking import overruled

UNDO_STEPS = 100


@dataclass(frozen=True, eq=False)
class History:
    problem: Problem
    present: Step | None
    past: tuple[Step, ...]
    future: tuple[Step, ...]

    @property
    def undo_index(self) -> int | None:
        return self._nearest_change(self.past, self._problem_before)

    @property
    def redo_index(self) -> int | None:
        return self._nearest_change(self.future, self.problem)

    def showing(self, step: Step) -> Self:
        if self.present and step.result is self.present.result:
            return self
        past = (*self.past, self.present)[-UNDO_STEPS:] if self.present else ()
        return replace(self, present=step, past=past, future=())

    def undone(self, known: Sequence[Result]) -> Self:
        index, problem = self.undo_index, self._problem_before
        if index is None or self.present is None:
            return self
        step = relocked(self.past[index], problem, known)
        return type(self)(problem, step, self.past[:index], (*self.future, self.present))

    def redone(self, known: Sequence[Result]) -> Self:
        index, problem = self.redo_index, self.problem
        if index is None or self.present is None:
            return self
        step = self.future[index]
        if own_locks := unopposed(step.own_locks, problem):
            problem = replace(problem, locks=(*problem.locks, *own_locks))
        step = relocked(replace(step, own_locks=own_locks), problem, known)
        return type(self)(problem, step, (*self.past, self.present), self.future[:index])

    def disowning(self, locks: Sequence[Lock]) -> Self:
        """What the planner locks on purpose is no step's own any more."""

        def disowned(step: Step) -> Step:
            own_locks = step.own_locks and overruled(step.own_locks, locks, self.problem)
            return replace(step, own_locks=own_locks)

        present = self.present and disowned(self.present)
        return replace(self, present=present, past=tuple(map(disowned, self.past)))

    @cached_property
    def _problem_before(self) -> Problem:
        """Without the locks that are the present step's own."""
        if not (self.present and self.present.own_locks):
            return self.problem
        own = set(self.present.own_locks)
        others = tuple(lock for lock in self.problem.locks if lock not in own)
        return replace(self.problem, locks=others)

    def _nearest_change(self, steps: tuple[Step, ...], problem: Problem) -> int | None:
        """The last of these steps that the problem's locks do not turn into the plan on screen."""
        shown = self.present.result.plan if self.present else None
        for index in reversed(range(len(steps))):
            if steps[index].plan_for(problem) not in (None, shown):
                return index
        return None
