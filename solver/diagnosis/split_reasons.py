"""Proofs that the products' shares differ by more than σ split points can make up."""

from collections.abc import Iterator

import numpy as np

from solver.common.wording import counted, listed
from solver.diagnosis.arithmetic import margin, points_to_carry, quantity, tolerance
from solver.model.bands import USERS
from solver.model.problem import Problem


def too_few_splits(problem: Problem) -> Iterator[str]:
    gaps = [_gap(problem, measure) for measure in range(len(problem.bands.amounts))]
    allowed = f"σ allows {problem.sigma:,}"
    needed = points_to_carry(gaps[USERS] - margin(problem, USERS), problem.points.users)
    if needed > problem.sigma:
        yield (
            f"{_opening(problem, USERS)} {quantity(gaps[USERS], USERS)}; even the heaviest "
            f"points need {counted(needed, 'split')} to make that up, and {allowed}."
        )
    # A point has one grade, so the grades' needs add up.
    if (needed := round(sum(gaps[1:]))) > problem.sigma:
        grades = [quantity(gap, grade) for grade, gap in enumerate(gaps[1:], start=1) if gap]
        yield (
            f"{_opening(problem, 1)} {listed(grades)}; it takes {counted(needed, 'split')} to "
            f"make that up, and {allowed}."
        )


def _gap(problem: Problem, measure: int) -> float:
    """How much of a measure must lie on split points.

    An unsplit point counts for its company in every product, so a company's unsplit points hold
    at most the lowest of its upper limits. What it needs beyond that for one product lies on split
    points, as does whatever all the companies' unsplit points cannot hold.
    """
    bands = problem.bands
    least, most = bands.least[:, measure], bands.most[:, measure]
    total = bands.amounts[measure].sum()
    if (least > most).any() or (most.sum(axis=1) < total).any():
        return 0.0  # These bands fail by themselves, which is the plainer reason.
    unsplit = most.min(axis=0)
    return float(max(np.maximum(0, least - unsplit).sum(axis=1).max(), total - unsplit.sum()))


def _opening(problem: Problem, measure: int) -> str:
    return (
        f"With {tolerance(problem, measure)}, the gaps between the companies' bands for "
        f"{listed(problem.shares.products, most=8)} add up to"
    )
