"""What an attempt to refute a target distance can find."""

from collections.abc import Callable
from dataclasses import dataclass

from solver.common.arrays import Ints
from solver.geometry.graph import Graph
from solver.model.result import Bound


@dataclass(frozen=True)
class Question:
    """Is there a feasible plan without a conflict in this graph?"""

    graph: Graph
    knot: int | None
    """Where the search found conflicts hardest to undo."""
    effort: float
    """About the seconds to spend, though counted in work done, so that runs can be repeated."""
    stop: Callable[[], bool]


@dataclass(frozen=True)
class Finding:
    """With nothing set, the effort ran out."""

    bound: Bound | None = None
    """No: some pair of the graph shares a company, so its longest bounds the dispersion."""
    reason: str | None = None
    """No, though the graph has no edges: no plan is feasible at all."""
    irrefutable: bool = False
    """No effort would let this method say no."""
    plan: Ints | None = None
    """Yes."""
