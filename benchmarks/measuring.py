"""What the sections share: their options, reading times from a history, and Markdown tables."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from solver import Problem, Result
from solver.model.result import reaches


@dataclass(frozen=True)
class Options:
    seeds: range
    cap: float
    table: Path | None
    release: Path | None


def seconds_to_reach(result: Result, dispersion: float) -> float:
    """When the run first held a feasible plan this dispersed; infinite if it never did."""
    reached = (
        m for m in result.history if m.dispersion is not None and reaches(m.dispersion, dispersion)
    )
    return next((moment.seconds for moment in reached), math.inf)


def size_of(problem: Problem) -> str:
    return f"{len(problem.points):,} × {len(problem.shares.companies)}"


def as_seconds(value: float) -> str:
    return "never" if math.isinf(value) else f"{value:.3g} s"


def as_count(outcomes: Iterable[bool]) -> str:
    listed = list(outcomes)
    return f"{sum(listed)} of {len(listed)}"


def print_header(*titles: str) -> None:
    print_row(*titles)
    print_row(*["---"] * len(titles))


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
