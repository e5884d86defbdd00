"""Time and memory at 10,000 and 100,000 points, each run in a process of its own."""

import multiprocessing
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, wait
from functools import partial
from statistics import median
from typing import Any, NamedTuple

import psutil

from benchmarks.measuring import (
    Options,
    as_count,
    as_seconds,
    print_header,
    print_row,
    seconds_to_reach,
)
from solver import solve
from solver.generator import generate
from solver.solving.warmup import prepare

SMALL, LARGE, COMPANIES = 10_000, 100_000, 12
TIME_TARGET, MEMORY_TARGET = 15, 10
TIME_LIMIT = 30

_POLL_SECONDS = 0.005


class Cost(NamedTuple):
    to_best: float
    whole: float
    peak_mb: float
    added_mb: float
    """Over the process with its libraries and kernels loaded."""


def measure(options: Options) -> None:
    print_header(
        "Points", "To the best dispersion", "Whole solve", "Peak memory", "Added", "Proven"
    )
    medians = []
    for points in (SMALL, LARGE):
        costs, proven = zip(*(_cost(points, seed) for seed in options.seeds), strict=True)
        cost = Cost(*map(median, zip(*costs, strict=True)))
        medians.append(cost)
        print_row(
            f"{points:,}",
            *map(as_seconds, (cost.to_best, cost.whole)),
            *(f"{size:,.0f} MB" for size in (cost.peak_mb, cost.added_mb)),
            as_count(proven),
        )
    print_row("Ratio", *(f"{large / small:.1f}" for small, large in zip(*medians, strict=True)), "")
    print_row("Target", TIME_TARGET, "", MEMORY_TARGET, "", "")


class Watched(NamedTuple):
    answer: Any
    peak_mb: float
    added_mb: float


def in_own_process(work: Callable[[], object]) -> Watched:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        worker = psutil.Process(pool.submit(_prepared_process).result())
        idle = peak = worker.memory_info().rss
        working = pool.submit(work)
        while wait([working], _POLL_SECONDS).not_done:
            peak = max(peak, worker.memory_info().rss)
        return Watched(working.result(), peak / 2**20, (peak - idle) / 2**20)


def _cost(points: int, seed: int) -> tuple[Cost, bool]:
    (to_best, whole, proven), *memory = in_own_process(partial(_solve, points, seed))
    return Cost(to_best, whole, *memory), proven


def _prepared_process() -> int:
    prepare()
    return psutil.Process().pid


def _solve(points: int, seed: int) -> tuple[float, float, bool]:
    problem = generate(points, COMPANIES, seed=seed)
    result = solve(problem, time_limit=TIME_LIMIT, seed=seed, spread=False)
    to_best = seconds_to_reach(result, result.dispersion or 0.0)
    return to_best, result.seconds, result.status == "optimal"
