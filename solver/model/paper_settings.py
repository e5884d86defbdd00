"""The parameters of the paper's tabu search. The defaults are the published ones."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Literal, get_args

import numpy as np

from solver.common.errors import InputError
from solver.model.problem import count

Neighbourhood = Literal["A1", "A2", "B", "C1", "C2"]

PAPER_RULES = ("users", "quality", "splits")

_MOST_ITERATIONS = 10**9


@dataclass(frozen=True)
class PaperSettings:
    neighbourhood: Neighbourhood = "C2"
    tenure: tuple[int, int] = (5, 15)
    """The fewest and the most iterations for which a move's attributes stay tabu."""
    oscillation: bool = True
    gamma: float = 1.5
    """The factor by which a δ grows or shrinks."""
    mu: int | tuple[int, int, int] = 10
    """Iterations between updates of δ: one value, or one each for users, quality and splits."""
    mu_bar: int | tuple[int, int, int] = 3
    """How many of the latest solutions decide an update; given like `mu`."""

    def __post_init__(self) -> None:
        if self.neighbourhood not in get_args(Neighbourhood):
            raise InputError(
                f"The neighbourhood must be A1, A2, B, C1 or C2, not {self.neighbourhood}."
            )
        if self.oscillation not in (True, False):
            raise InputError(f"Oscillation must be True or False, not {self.oscillation!r}.")
        if not isinstance(self.gamma, Real) or not 1 <= self.gamma < math.inf:
            raise InputError(f"The growth factor (γ) must be 1 or more, not {self.gamma}.")
        vars(self).update(
            tenure=_tenure(self.tenure),
            oscillation=bool(self.oscillation),
            gamma=float(self.gamma),
            mu=_one_or_per_rule(self.mu, "The update period (μ)"),
            mu_bar=_one_or_per_rule(self.mu_bar, "The number of solutions looked back on (μ̄)"),
        )


def per_rule(setting: int | tuple[int, ...]) -> tuple[int, ...]:
    """`mu` or `mu_bar`, as one value for each of `PAPER_RULES`."""
    return (setting,) * len(PAPER_RULES) if isinstance(setting, int) else setting


def _tenure(given: object) -> tuple[int, int]:
    if not isinstance(given, tuple | list) or len(given) != 2:
        raise InputError(f"The tenure needs a shortest and a longest value, not {given}.")
    shortest, longest = (_iterations(value, "The tenure", least=0) for value in given)
    if shortest > longest:
        raise InputError(f"The shortest tenure, {shortest}, is above the longest, {longest}.")
    return shortest, longest


def _one_or_per_rule(given: object, what: str) -> int | tuple[int, ...]:
    if not isinstance(given, tuple | list):
        return _iterations(given, what, least=1)
    if len(given) != len(PAPER_RULES):
        raise InputError(
            f"{what} needs one value, or three (users, quality, splits), not {len(given)}."
        )
    return tuple(_iterations(value, what, least=1) for value in given)


def _iterations(value: object, what: str, least: int) -> int:
    if isinstance(value, int | float | np.integer) and not least <= value <= _MOST_ITERATIONS:
        raise InputError(f"{what} must lie between {least} and {_MOST_ITERATIONS:,}, not {value}.")
    return count(value, what)
