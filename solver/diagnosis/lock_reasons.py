"""Proofs that the locks leave no plan."""

from collections.abc import Iterator

import numpy as np

from solver.common.arrays import Bools
from solver.common.wording import counted, listed, number
from solver.diagnosis.arithmetic import for_product, holdings, margin, quantity, tolerance
from solver.inputs.locks import FREE
from solver.model.bands import USERS
from solver.model.problem import Problem


def locks_without_share(problem: Problem) -> Iterator[str]:
    shares = problem.shares
    for product, company in np.argwhere(shares.fractions == 0).tolist():
        if (culprits := problem.locked[:, product] == company).any():
            yield (
                f"{shares.companies[company]} has no share of {shares.products[product]}, "
                f"yet must collect it under {_locks_on(problem, culprits)}."
            )


def locks_against_bands(problem: Problem) -> Iterator[str]:
    """For each product and measure, the plainest way in which the locks break its bands."""
    products, measures, _ = problem.bands.least.shape
    for product, measure in np.ndindex(products, measures):
        if reason := next(_band_faults(problem, product, measure), None):
            yield reason


def locks_force_splits(problem: Problem) -> Iterator[str]:
    """A point is split if locked to two companies, or to one that lacks another product."""
    locked = problem.locked
    holder = locked.max(axis=1)
    disputed = ((locked != FREE) & (locked != holder[:, None])).any(axis=1)
    unable = (problem.shares.fractions == 0).T[holder] & (locked == FREE)
    split = disputed | ((holder != FREE) & unable.any(axis=1))
    if split.sum() > problem.sigma:
        yield (
            f"Under {_locks_on(problem, split)}, {counted(split.sum(), 'point')} must be split "
            f"between companies, but σ allows {problem.sigma:,}."
        )


def _band_faults(problem: Problem, product: int, measure: int) -> Iterator[str]:
    bands, names = problem.bands, problem.shares.companies
    least, most = bands.least[product, measure], bands.most[product, measure]
    holders, amounts = problem.locked[:, product], bands.amounts[measure]
    taken = (holders != FREE) & (amounts > 0)
    if not taken.any():
        return
    held, slack = holdings(problem, holders, measure, taken), margin(problem, measure)
    where, setting = for_product(problem, product), f"with {tolerance(problem, measure)}"

    overfull = (held > most + slack) & (problem.shares.fractions[product] > 0)
    for company in np.flatnonzero(overfull).tolist():
        yield (
            f"Under {_locks_on(problem, taken & (holders == company))}, {names[company]} holds "
            f"{quantity(held[company], measure)}{where}, but {setting} it may hold at most "
            f"{number(most[company])}."
        )

    # The last condition of each test below leaves the locks unblamed if it fails without them too.
    lacking, left = np.maximum(0, least - held), amounts[~taken].sum()
    if lacking.sum() > left + slack and least.sum() <= amounts.sum():
        needy = [names[company] for company in np.flatnonzero(lacking)]
        yield (
            f"Under {_locks_on(problem, taken)}, the free points have {quantity(left, measure)}"
            f"{where}, but {setting} it takes {number(lacking.sum())} to bring {listed(needy)} "
            "into band."
        )

    heaviest, room = int(np.where(taken, 0, amounts).argmax()), max(0, (most - held).max())
    if measure == USERS and not taken[heaviest] and room + slack < amounts[heaviest] <= most.max():
        yield (
            f"Under {_locks_on(problem, taken)}, no company has room for the "
            f"{quantity(amounts[heaviest], USERS)} of {problem.points.label(heaviest)}{where}: "
            f"{setting} the most room left is {number(room)}."
        )


def _locks_on(problem: Problem, chosen: Bools) -> str:
    """Names the heaviest first, since releasing those helps most."""
    points = np.flatnonzero(chosen)
    points = points[np.argsort(-problem.points.users[points], kind="stable")]
    labels = [problem.points.label(point) for point in points.tolist()]
    return f"the {'lock' if len(labels) == 1 else 'locks'} on {listed(labels, most=3)}"
