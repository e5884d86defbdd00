"""All of a planner's open work, as one immutable value."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Self

from solver.common.arrays import Bools
from solver.common.errors import InputError
from solver.inputs.locks import Lock
from solver.matching.record import PlanRecord
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.result import Result
from solver.model.settings import Settings
from solver.workbench.audit import check, check_what_matches
from solver.workbench.carrying import is_same, same_labels, same_places, tightest_bound
from solver.workbench.editing import Moves, Step, edited, relocked, unopposed
from solver.workbench.history import History
from solver.workbench.locking import cells_of, overruled, without_cells
from solver.workbench.scenarios import Scenario, pruned


@dataclass(frozen=True, eq=False, repr=False)
class Workspace:
    """Every method returns a new workspace, so a refused change leaves the work as it was."""

    problem: Problem
    """What the next solve will use. The result on screen may be of an earlier problem."""
    settings: Settings = field(default_factory=Settings)
    scenarios: tuple[Scenario, ...] = ()
    """Oldest first."""
    next_number: int = 1
    present: Step | None = None
    past: tuple[Step, ...] = ()
    future: tuple[Step, ...] = ()
    """Like `past`, the nearest step last."""

    @property
    def result(self) -> Result | None:
        return self.present.result if self.present else None

    @property
    def moves(self) -> Moves | None:
        return self.present.moves if self.present else None

    @property
    def is_stale(self) -> bool:
        """Whether the problem has changed since the result on screen was judged."""
        if self.result is None:
            return False
        judged = self.result.problem
        return not (
            is_same(judged, self.problem) and same_labels(judged.points, self.problem.points)
        )

    @property
    def start(self) -> Plan | None:
        """The plan on screen, if a solve of the current problem can start from it."""
        return self.present.plan_for(self.problem) if self.present else None

    def with_settings(self, settings: Settings) -> Self:
        return replace(self, settings=settings)

    def with_problem(self, problem: Problem) -> Self:
        """The result stays on screen, as a stale one, unless the points are other points."""
        if same_places(problem.points, self.problem.points):
            return replace(self, problem=problem)
        return replace(self, problem=problem, present=None, past=(), future=())

    # Runs and scenarios

    def with_result(self, result: Result) -> Self:
        """Keeps a finished run as a scenario and shows it, under any locks set while it ran."""
        return self.with_run(Step(result))

    def with_run(self, step: Step) -> Self:
        """Like `with_result`. Of passing runs in a row, only the last is kept, but one that
        found no plan does not push out one that did."""
        shown, base = self.present, self
        if not same_places(step.result.problem.points, self.problem.points):
            return self._keeping(step.result)
        if shown and shown.edits:
            step = replace(step, own_locks=shown.own_locks)
            base = replace(self, present=replace(shown, own_locks=()))
        while step.passing and base.present and _gives_way(base.present, step):
            base = base._without_present()
        kept = base._keeping(step.result)
        return kept._showing(relocked(step, self.problem, self._known))

    def adopt(self, result: Result) -> Self:
        """Keeps and shows a result as it is, and makes its problem the current one."""
        return self.with_problem(result.problem)._keeping(result)._showing(Step(result))

    def audit(self, plan: Plan | PlanRecord, *, partial: bool = False) -> Self:
        """Shows a plan made elsewhere exactly as it is, also where it breaks a lock. If `partial`,
        one that does not cover the points is not refused, and its gaps count as a broken rule."""
        if partial and isinstance(plan, PlanRecord):
            result = check_what_matches(self.problem, plan)
        else:
            result = check(self.problem, plan)
        bound = tightest_bound(self.problem, result.bound, self._known)
        return self.adopt(replace(result, bound=bound))

    def scenario(self, number: int) -> Scenario:
        for scenario in self.scenarios:
            if scenario.number == number:
                return scenario
        raise InputError(f"There is no scenario number {number}.")

    def name_result(self, name: str) -> Self:
        """Keeps the result on screen, edits included, under a name."""
        if self.result is None:
            raise InputError("There is no result to keep yet. Solve first.")
        kept = self._keeping(self.result)
        number = next(one.number for one in kept.scenarios if one.result is self.result)
        return kept.rename(number, name)

    def rename(self, number: int, name: str) -> Self:
        old, name = self.scenario(number), name.strip()
        if not name:
            raise InputError("A scenario's name cannot be empty.")
        if any(other is not old and other.title == name for other in self.scenarios):
            raise InputError(f"Another scenario is already called {name}.")
        renamed = (replace(one, name=name) if one is old else one for one in self.scenarios)
        return replace(self, scenarios=tuple(renamed))

    def delete(self, number: int) -> Self:
        doomed = self.scenario(number)
        return replace(self, scenarios=tuple(one for one in self.scenarios if one is not doomed))

    def restore(self, number: int) -> Self:
        """Brings back a scenario whole: its points, shares, settings, locks and plan."""
        result = self.scenario(number).result
        return self.adopt(result).with_settings(result.settings or self.settings)

    # Editing by hand

    @property
    def can_edit(self) -> bool:
        return self.start is not None

    @property
    def edits(self) -> tuple[Lock, ...]:
        return self.present.edits if self.present and self.can_edit else ()

    def edit(self, point: str, company: str, product: str | None = None) -> Self:
        """Gives the point with this id to a company, for one product or all."""
        return self.edit_many([Lock(point, company, product)])

    def edit_many(self, edits: Sequence[Lock]) -> Self:
        """As one step."""
        if self.present is None:
            raise InputError("There is no plan to edit yet. Solve first.")
        return self._showing(edited(self.present, edits, self.problem, self._known))

    def keep_edits(self, *, undoable: bool = False) -> Self:
        """Locks what was edited, so that the next solve keeps it and solves the rest. If
        `undoable`, undoing that solve takes these locks along."""
        edits = unopposed(self.edits, self.problem)
        kept = self.lock_many(edits)
        if not (undoable and kept.present):
            return kept
        own_locks = (*kept.present.own_locks, *edits)
        return replace(kept, present=replace(kept.present, own_locks=own_locks))

    @property
    def can_undo(self) -> bool:
        return self._history.undo_index is not None

    @property
    def can_redo(self) -> bool:
        return self._history.redo_index is not None

    def undo(self) -> Self:
        return self._after(self._history.undone(self._known))

    def redo(self) -> Self:
        return self._after(self._history.redone(self._known))

    # Locks

    def lock(self, lock: Lock) -> Self:
        return self.lock_many([lock])

    def lock_many(self, locks: Sequence[Lock]) -> Self:
        """Each takes the place of any that it would clash with."""
        others = overruled(self.problem.locks, locks, self.problem)
        return self._after(self._history.disowning(locks)).with_locks((*others, *locks))

    def unlock(self, point: str, product: str | None = None) -> Self:
        return self.unlock_cells(cells_of([(point, product)], self.problem))

    def unlock_cells(self, cells: Bools) -> Self:
        """`cells` is (points, products)."""
        return self.with_locks(without_cells(self.problem.locks, cells, self.problem))

    def with_locks(self, locks: Iterable[Lock]) -> Self:
        """Replaces all locks. The plan on screen follows them, and is judged again."""
        changed = replace(self, problem=replace(self.problem, locks=tuple(locks)))
        if self.present is None:
            return changed
        step = relocked(self.present, changed.problem, self._known)
        if step.result.plan == self.present.result.plan:
            return replace(changed, present=step)
        return changed._showing(step)

    def __repr__(self) -> str:
        return f"<Workspace: {self.problem.points}, {len(self.scenarios)} scenarios, {self.result}>"

    @property
    def _known(self) -> list[Result]:
        steps = [self.present, *self.past, *self.future]
        return [holder.result for holder in (*steps, *self.scenarios) if holder]

    def _keeping(self, result: Result) -> Self:
        if any(scenario.result is result for scenario in self.scenarios):
            return self
        scenarios = pruned((*self.scenarios, Scenario(self.next_number, "", result)))
        return replace(self, scenarios=scenarios, next_number=self.next_number + 1)

    @cached_property
    def _history(self) -> History:
        return History(self.problem, self.present, self.past, self.future)

    def _after(self, history: History) -> Self:
        if history is self._history:
            return self
        changes = {one.name: getattr(history, one.name) for one in fields(history)}
        return replace(self, **changes)

    def _showing(self, step: Step) -> Self:
        return self._after(self._history.showing(step))

    def _without_present(self) -> Self:
        """As if its run had not been made, unless the planner has named it."""
        others = tuple(one for one in self.scenarios if one.name or one.result is not self.result)
        present = self.past[-1] if self.past else None
        return replace(self, scenarios=others, present=present, past=self.past[:-1])


def _gives_way(earlier: Step, later: Step) -> bool:
    return earlier.passing and (later.result.feasible or not earlier.result.feasible)
