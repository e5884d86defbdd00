"""Runs the prover on a second core, while the search goes on."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Self

from solver.bounds.finding import Finding
from solver.bounds.prover import Prover
from solver.search.run import Run


class BackgroundProver:
    """Idle until the search first fails, so that easy problems never pay for it.

    With an iteration limit, findings are taken up only between attempts, and waited for. The
    plan then does not depend on which thread was faster.
    """

    def __init__(self, run: Run, prover: Prover) -> None:
        self._run, self._prover = run, prover
        self._in_step = run.settings.iteration_limit is not None
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="prover")
        self._pending: Future[Finding] | None = None
        self._closed = threading.Event()
        self._knot: int | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        self._thread.shutdown()

    def consult(self, knot: int | None) -> None:
        """After a failed attempt, whose hardest conflict was at `knot`."""
        self._knot = self._knot if knot is None else knot
        while self._in_step and self._pending and not self._pending.done():
            if self._run.ending():
                return
            self._closed.wait(0.005)
        self._take_turn()

    def poll(self) -> None:
        if self._pending and not self._in_step:
            self._take_turn()

    def _take_turn(self) -> None:
        run = self._run
        if self._pending:
            if not self._pending.done():
                return
            self._take_up(self._pending.result())
            self._pending = None
        if not run.ending() and (
            task := self._prover.next_task(run.floor, run.ceiling, self._knot)
        ):
            self._pending = self._thread.submit(task, self._closed.is_set)

    def _take_up(self, finding: Finding) -> None:
        run = self._run
        if finding.bound:
            run.tighten(finding.bound)
        if finding.plan is not None:
            run.offer(finding.plan)
        if finding.reason:
            run.reasons = (finding.reason,)
