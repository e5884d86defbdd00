"""The parameters of the paper's tabu search. The defaults are the published ones."""

from dataclasses import dataclass
from typing import Literal

Neighbourhood = Literal["A1", "A2", "B", "C1", "C2"]

PAPER_RULES = ("users", "quality", "splits")


@dataclass(frozen=True)
class PaperSettings:
    neighbourhood: Neighbourhood = "C2"
    tenure: tuple[int, int] = (5, 15)
    oscillation: bool = True
    gamma: float = 1.5
    mu: int | tuple[int, int, int] = 10
    """Iterations between updates of δ: one value, or one each for users, quality and splits."""
    mu_bar: int | tuple[int, int, int] = 3
    """How many of the latest solutions decide an update; given like `mu`."""
