"""Keeps a second core at work while the search goes on: it proves, or else it searches too."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from typing import NamedTuple, Self

from solver.bounds.finding import Finding
from solver.bounds.prover import Prover
from solver.search.run import Run

_POLL_SECONDS = 0.02
_FIRST_ITERATIONS = 300
_MOST_EFFORT_IN_A_DRAW = 4.0
_PROOF_SECONDS = 3.0
"""Seconds of proving in vain, beyond which the search gets as much of the core."""


class SideTask(NamedTuple):
    """Work for the second core. It is abandoned once its target is reached or refuted."""

    target: float
    work: Callable[[Callable[[], bool]], Finding]
    """Runs on the second core, until its argument says to stop."""
    learn: Callable[[Finding], None]
    """Runs on the first core, with what was found."""


class _Pending(NamedTuple):
    task: SideTask
    is_proof: bool
    began: float
    finding: Future[Finding]
    abandoned: threading.Event


class SecondCore:
    """Idle for the first iterations, so that easy problems never pay for it, and fully at work only
    once the search has missed the bound.

    In a draw, or with an iteration limit, it only proves, and the search waits for each finding
    between two attempts. The plan then does not depend on which thread was faster.
    """

    def __init__(
        self, run: Run, prover: Prover, next_attempt: Callable[[], SideTask | None]
    ) -> None:
        self._run, self._prover, self._next_attempt = run, prover, next_attempt
        self._is_repeatable = run.is_draw or run.settings.iteration_limit is not None
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="second-core")
        self._pending: _Pending | None = None
        self._most_ejected: int | None = None
        self._is_awake = False
        self._seconds_for_proofs = _PROOF_SECONDS

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pending:
            self._pending.abandoned.set()
        self._thread.shutdown(wait=False)

    def wake(self, most_ejected: int | None) -> None:
        """After an attempt, with the point that it found hardest to place."""
        self._is_awake = True
        if most_ejected is not None:
            self._most_ejected = most_ejected
        while not self._run.ending():
            if not (self._is_repeatable and self._pending) or self._is_due(self._pending):
                bound = self._run.bound
                self._collect_and_start()
                # Without `poll`, a bound that is falling would fall by only one step an attempt.
                if not (self._is_repeatable and self._pending) or self._run.bound is bound:
                    return
            wait([self._pending.finding], _POLL_SECONDS)

    def poll(self) -> None:
        if not self._is_repeatable and (self._is_awake or self._run.iterations > _FIRST_ITERATIONS):
            self._collect_and_start()

    def _is_due(self, pending: _Pending) -> bool:
        return pending.finding.done() or self._run.has_settled(pending.task.target)

    def _collect_and_start(self) -> None:
        if pending := self._pending:
            if not self._is_due(pending):
                return
            seconds = time.perf_counter() - pending.began
            self._seconds_for_proofs += -seconds if pending.is_proof else seconds
            pending.abandoned.set()
            if not self._run.has_settled(pending.task.target):
                self._apply(pending)
            self._pending = None
        if not self._run.ending():
            self._start()

    def _start(self) -> None:
        proof = self._next_proof() if self._is_repeatable or self._seconds_for_proofs > 0 else None
        may_search = self._is_awake and not self._is_repeatable
        if task := proof or (self._next_attempt() if may_search else None):
            abandoned = threading.Event()
            finding = self._thread.submit(task.work, abandoned.is_set)
            self._pending = _Pending(task, bool(proof), time.perf_counter(), finding, abandoned)
        else:
            self._seconds_for_proofs = _PROOF_SECONDS

    def _next_proof(self) -> SideTask | None:
        bounds = self._run.lower_chord, self._run.upper_chord
        if self._is_awake:
            task = self._prover.next_task(*bounds, self._most_ejected)
        else:
            task = self._prover.early_task(*bounds)
        if task is None:
            return None
        if self._run.is_draw:
            task = replace(task, effort=min(task.effort, _MOST_EFFORT_IN_A_DRAW))

        def learn(finding: Finding) -> None:
            task.method.learn(task.target, finding)
            if finding.plan is None and finding == Finding():  # all its effort was spent
                self._run.count_work(effort=task.effort)

        return SideTask(task.target, partial(self._prover.work_on, task), learn)

    def _apply(self, pending: _Pending) -> None:
        run, finding = self._run, pending.finding.result()
        pending.task.learn(finding)
        if finding.bound:
            run.tighten(finding.bound)
        if finding.plan is not None:
            run.offer(finding.plan)
        if finding.reason:
            run.refute(finding.reason)
        if pending.is_proof and (finding.bound or finding.plan is not None):
            self._seconds_for_proofs = _PROOF_SECONDS
