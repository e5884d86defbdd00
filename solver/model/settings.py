"""How to search, as opposed to what to solve."""

from dataclasses import dataclass, field
from numbers import Real
from typing import Literal, get_args

from solver.common.errors import InputError
from solver.model.paper_settings import PaperSettings
from solver.model.problem import count, fraction

Method = Literal["fast", "paper"]

DEFAULT_TIME_LIMIT = 10.0


@dataclass(frozen=True)
class Settings:
    time_limit: float = DEFAULT_TIME_LIMIT
    seed: int = 0
    method: Method = "fast"
    iterations: int | None = None
    """None is no limit for the default method, and 3,000 for the paper's."""
    gap: float = 0.0
    """Stop once the plan is within this fraction of the upper bound."""
    spread: bool | None = None
    """None spreads after the default method, but not after the paper's."""
    paper: PaperSettings = field(default_factory=PaperSettings)

    def __post_init__(self) -> None:
        if not isinstance(self.time_limit, Real) or not 0 < self.time_limit < float("inf"):
            raise InputError(f"The time limit must be above 0 seconds, not {self.time_limit}.")
        if self.method not in get_args(Method):
            raise InputError(f"The method must be fast or paper, not {self.method}.")
        object.__setattr__(self, "seed", count(self.seed, "The seed"))
        object.__setattr__(self, "gap", fraction(self.gap, "The gap"))
        if self.iterations is not None:
            object.__setattr__(self, "iterations", count(self.iterations, "Iterations"))

    @property
    def iteration_limit(self) -> int | None:
        return 3000 if self.iterations is None and self.method == "paper" else self.iterations

    @property
    def spreads(self) -> bool:
        return self.method == "fast" if self.spread is None else self.spread
