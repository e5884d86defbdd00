"""Everything that decides whether a plan is allowed."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral, Real
from typing import Literal

from solver.common.arrays import Ints
from solver.common.errors import InputError
from solver.inputs.locks import Lock, lock_table
from solver.inputs.points import Points
from solver.inputs.shares import Shares
from solver.matching.matching import Matching, match
from solver.matching.pairing import respelled
from solver.matching.record import PlanRecord
from solver.model.bands import Bands, bands_of

DEFAULT_TAU = 0.05
DEFAULT_BETA = 0.2

Tolerance = Literal["tau", "beta", "sigma"]
TOLERANCE_LABELS: dict[Tolerance, str] = {
    "tau": "Users tolerance (τ)",
    "beta": "Quality tolerance (β)",
    "sigma": "Split points allowed (σ)",
}


def default_sigma(points: Points) -> int:
    return len(points) // 5


@dataclass(frozen=True, eq=False, init=False)
class Problem:
    """Points, shares and tolerances. Derive a variant with `dataclasses.replace`."""

    points: Points
    shares: Shares
    tau: float
    """Users tolerance, 0 to 1."""
    beta: float
    """Quality tolerance, 0 to 1."""
    sigma: int
    """Split points allowed; by default a fifth of the points."""
    locks: tuple[Lock, ...]
    previous: PlanRecord | None
    """Last year's plan, from which to change as few points as possible."""
    max_changes: int | None

    def __init__(
        self,
        points: Points,
        shares: Shares,
        tau: float = DEFAULT_TAU,
        beta: float = DEFAULT_BETA,
        sigma: int | None = None,
        locks: Iterable[Lock] = (),
        previous: PlanRecord | None = None,
        max_changes: int | None = None,
    ) -> None:
        if max_changes is not None and previous is None:
            raise InputError("A limit on changed points needs a previous plan to compare with.")
        vars(self).update(
            points=points,
            shares=shares,
            tau=fraction(tau, "The users tolerance (τ)"),
            beta=fraction(beta, "The quality tolerance (β)"),
            sigma=default_sigma(points) if sigma is None else count(sigma, "Split points (σ)"),
            locks=respelled(locks, points, shares),
            previous=previous,
            max_changes=None if max_changes is None else count(max_changes, "Changed points"),
        )
        # Both refuse names that do not fit, which should happen here and not in mid-search.
        _ = self.locked, self.matching

    @cached_property
    def bands(self) -> Bands:
        return bands_of(self.points, self.shares, self.tau, self.beta)

    @cached_property
    def locked(self) -> Ints:
        """(points, products): the company that each is locked to, or FREE."""
        return lock_table(self.locks, self.points, self.shares)

    @cached_property
    def matching(self) -> Matching | None:
        """The previous plan in terms of these points and companies."""
        return None if self.previous is None else match(self.previous, self.points, self.shares)


def fraction(value: object, what: str) -> float:
    if not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise InputError(f"{what} must lie between 0 and 1 (0.05 is 5%), not {value}.")
    return float(value)


def count(value: object, what: str) -> int:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if not isinstance(value, Integral) or int(value) < 0:
        raise InputError(f"{what} must be a whole number, 0 or more, not {value}.")
    return int(value)
