"""Random instances, for trying the solver, for tests and for benchmarks."""

import math

import numpy as np

from solver.common.arrays import Floats
from solver.common.errors import InputError
from solver.common.limits import MAX_COMPANIES, MAX_POINTS, MAX_PRODUCTS, require_at_most
from solver.inputs.points import GRADES, Points
from solver.inputs.shares import Shares
from solver.model.problem import DEFAULT_BETA, DEFAULT_TAU, Problem, count

_SIDE = 10.0
_FEWEST_USERS, _MOST_USERS = 1000, 4000
_SHARE_STEPS = 10_000
"""Shares are whole hundredths of a percent, so that a file holds them exactly."""


def generate(
    points: int,
    companies: int,
    *,
    products: int = 2,
    quality: bool = True,
    skew: float = 0.0,
    noise: float = 0.25,
    seed: int = 0,
    tau: float = DEFAULT_TAU,
    beta: float = DEFAULT_BETA,
    sigma: int | None = None,
) -> Problem:
    """Points drawn uniformly from a square, with uniform users and grades.

    The k-th company's market is 1 / k**skew of the first one's. For each product it is then made
    larger or smaller by up to the fraction `noise`. The instance need not be feasible.
    """
    _require_size(points, MAX_POINTS, "points")
    _require_size(companies, MAX_COMPANIES, "companies")
    _require_size(products, MAX_PRODUCTS, "products")
    if not 0 <= skew < math.inf:
        raise InputError(f"The skew must be 0 or more, not {skew}.")
    if not 0 <= noise < 1:
        raise InputError(f"The noise must be 0 or more and below 1, not {noise}.")
    # Separate streams keep the points the same whatever the market is, and the other way round.
    for_points, for_market = np.random.default_rng(count(seed, "The seed")).spawn(2)
    shares = Shares(
        companies=tuple(f"Company {number}" for number in range(1, companies + 1)),
        products=tuple(f"product{number}" for number in range(1, products + 1)),
        fractions=np.array([_market(for_market, companies, skew, noise) for _ in range(products)]),
    )
    return Problem(_points(for_points, points, quality), shares, tau, beta, sigma)


def _require_size(size: int, limit: int, things: str) -> None:
    if size < 1:
        raise InputError(f"The number of {things} must be 1 or more, not {size}.")
    require_at_most(size, limit, things)


def _points(rng: np.random.Generator, size: int, quality: bool) -> Points:
    return Points(
        coords=rng.uniform(0, _SIDE, (size, 2)).round(6),
        geographic=False,
        users=rng.integers(_FEWEST_USERS, _MOST_USERS, size, endpoint=True).astype(float),
        quality=rng.integers(1, len(GRADES), size, endpoint=True) if quality else None,
        ids=tuple(f"P{number}" for number in range(1, size + 1)),
        names=("",) * size,
    )


def _market(rng: np.random.Generator, companies: int, skew: float, noise: float) -> Floats:
    """One product's shares. Every company gets a step; rounding the running total keeps the sum."""
    sizes = np.arange(1.0, companies + 1) ** -skew * rng.uniform(1 - noise, 1 + noise, companies)
    running = np.round((_SHARE_STEPS - companies) * np.cumsum(sizes) / sizes.sum())
    return (1 + np.diff(running, prepend=0)) / _SHARE_STEPS
