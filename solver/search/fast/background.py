"""Runs the prover on a second core, while the search goes on."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import NamedTuple, Self

from solver.bounds.finding import Finding
from solver.bounds.prover import Prover, Task
from solver.search.run import Run

_POLL_SECONDS = 0.02


class _Pending(NamedTuple):
    task: Task
    finding: Future[Finding]
    abandoned: threading.Event


class BackgroundProver:
    """Idle until the search has missed the bound, so that easy problems never pay for it.

    With an iteration limit, findings are taken up only between attempts, and waited for. The
    plan then does not depend on which thread was faster.
    """

    def __init__(self, run: Run, prover: Prover) -> None:
        self._run, self._prover = run, prover
        self._in_step = run.settings.iteration_limit is not None
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="prover")
        self._pending: _Pending | None = None
        self._knot: int | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pending:
            self._pending.abandoned.set()
        self._thread.shutdown(wait=False)

    def consult(self, knot: int | None) -> None:
        """After an attempt, whose hardest conflict was at `knot`."""
        self._knot = self._knot if knot is None else knot
        while not self._run.ending():
            if not (self._in_step and self._pending) or self._is_due(self._pending):
                self._take_turn()
                return
            wait([self._pending.finding], _POLL_SECONDS)

    def poll(self) -> None:
        if self._pending and not self._in_step:
            self._take_turn()

    def _is_due(self, pending: _Pending) -> bool:
        return pending.finding.done() or self._run.has_settled(pending.task.target)

    def _take_turn(self) -> None:
        run, pending = self._run, self._pending
        if pending:
            if not self._is_due(pending):
                return
            if run.has_settled(pending.task.target):
                pending.abandoned.set()
            else:
                self._take_up(pending.task, pending.finding.result())
            self._pending = None
        if not run.ending() and (
            task := self._prover.next_task(run.floor, run.ceiling, self._knot)
        ):
            abandoned = threading.Event()
            finding = self._thread.submit(self._prover.work_on, task, abandoned.is_set)
            self._pending = _Pending(task, finding, abandoned)

    def _take_up(self, task: Task, finding: Finding) -> None:
        run = self._run
        task.method.learn(task.target, finding)
        if finding.bound:
            run.tighten(finding.bound)
        if finding.plan is not None:
            run.offer(finding.plan)
        if finding.reason:
            run.reasons = (finding.reason,)
