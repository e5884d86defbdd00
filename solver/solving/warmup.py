"""Compiles the kernels, or loads them from disk, before any clock starts."""

import gc
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from solver.bounds import quick_bound
from solver.bounds.cliques import clique_cover
from solver.geometry.graph import close_pairs, no_edges
from solver.inputs.points import Points
from solver.inputs.shares import Shares
from solver.kernels import cache_folder, cache_marker
from solver.model.problem import Problem
from solver.model.settings import Method, Settings
from solver.search import fast, paper
from solver.search.fast.descent import filled
from solver.search.fast.landing import Landing
from solver.search.randomness import new_stream
from solver.search.run import Run
from solver.search.tally import rules_of

_lock = threading.Lock()
_ready: set[Method] = set()


def is_compiled(method: Method = "fast") -> bool:
    """False if `prepare` would have to compile, which takes some twenty seconds."""
    marker = cache_marker(method)
    return method in _ready or (marker is not None and marker.exists())


def prepare(method: Method = "fast") -> None:
    if method in _ready:
        return
    if method == "paper":
        prepare("fast")  # for its bound, spreading and suggestions
    with _lock, _without_collection():
        if method not in _ready:
            _exercise(method)
            _ready.add(method)
            if marker := cache_marker(method):
                marker.touch()


def _exercise(method: Method) -> None:
    if method == "paper":
        paper.search(_tiny_run("paper"), None)
        return
    with _second_core():
        for exercise in _EXERCISES:
            exercise(_tiny_run("fast"))


def exercise_backwards() -> None:
    for exercise in reversed(_EXERCISES):
        exercise(_tiny_run("fast"))


def _land(run: Run) -> None:
    count = len(run.problem.points)
    plan = np.zeros((count, 1), dtype=np.int16)
    Landing(rules_of(run.problem), no_edges(count), plan, np.ones(count)).advance(
        new_stream(run.rng), 1
    )


def _spread(run: Run) -> None:
    count = len(run.problem.points)
    run.offer(np.arange(count)[:, None] % 2)
    fast.spread(run, no_edges(count))


_EXERCISES: tuple[Callable[[Run], object], ...] = (
    _land,
    lambda run: clique_cover(close_pairs(run.problem.points.space, 1.5), 1),
    lambda run: quick_bound(run.problem),
    _spread,
    lambda run: filled(rules_of(run.problem), run.rng),
)
"""Between them they call every kernel. The slowest to compile stand at the two ends."""


@contextmanager
def _without_collection() -> Iterator[None]:
    """Numba makes millions of small objects, and looking them over takes seconds."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def _second_core() -> Iterator[None]:
    """Numba compiles one function at a time, so another process fills the cache meanwhile,
    from the other end. Whatever it has not reached is compiled here."""
    if is_compiled() or not cache_folder() or (os.cpu_count() or 1) < 2 or not sys.executable:
        yield
        return
    script = f"import {__name__}; {__name__}.{exercise_backwards.__name__}()"
    root = Path(__file__).parents[2]
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=root, stderr=subprocess.DEVNULL
    ) as other:
        yield
        other.kill()


def _tiny_run(method: Method) -> Run:
    points = Points.at([(0, 0), (1, 0), (2, 0), (3, 0), (4, 0), (5, 0)])
    problem = Problem(points, Shares(("A", "B"), ("p",), np.full((1, 2), 0.5)))
    return Run(problem, Settings(time_limit=3600, method=method, iterations=1))
