"""Compiles the kernels, or loads them from disk, before any clock starts."""

import threading

import numpy as np

from solver.bounds import quick_bound
from solver.bounds.cliques import clique_cover
from solver.kernels import cache_marker
from solver.model.graph import close_pairs
from solver.model.points import Points
from solver.model.problem import Problem
from solver.model.settings import Method, Settings
from solver.model.shares import Shares
from solver.search import fast, paper
from solver.search.fast.packing import pack_leaders
from solver.search.run import Run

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
    with _lock:
        if method not in _ready:
            _exercise(method)
            _ready.add(method)
            if marker := cache_marker(method):
                marker.touch()


def _exercise(method: Method) -> None:
    """Calls every kernel once, on six points in a row."""
    points = Points.at([(0, 0), (1, 0), (2, 0), (3, 0), (4, 0), (5, 0)])
    problem = Problem(points, Shares(("A", "B"), ("p",), np.full((1, 2), 0.5)))
    run = Run(problem, Settings(time_limit=3600, method=method, iterations=1))
    if method == "paper":
        paper.search(run, None)
        return
    graph = close_pairs(points.space, 1.5)
    quick_bound(problem)
    clique_cover(graph, 1)
    pack_leaders(run, graph, 1)
    plan = fast.find_plan(problem, seed=0, seconds=3600)
    assert plan
    run.offer(plan.companies)
    fast.spread(run, close_pairs(points.space, 0))
