"""Proofs that the locks leave no plan."""

from collections.abc import Iterator

import numpy as np

from solver.bounds.arithmetic import margin, scope, setting
from solver.common.arrays import Ints
from solver.common.wording import counted, listed, number
from solver.inputs.locks import FREE
from solver.model.measures import Measure
from solver.model.problem import Problem


def locks_without_share(problem: Problem) -> Iterator[str]:
    shares = problem.shares
    for product, company in np.argwhere(shares.fractions == 0).tolist():
        if len(culprits := np.flatnonzero(problem.locked[:, product] == company)):
            yield (
                f"{shares.companies[company]} has no share of {shares.products[product]}, "
                f"yet must collect it under {_locks_on(problem, culprits)}."
            )


def locks_against_bands(problem: Problem) -> Iterator[str]:
    """For each measure, the plainest way in which the locks break its bands."""
    for measure in problem.measures:
        if reason := next(_band_faults(problem, measure), None):
            yield reason


def locks_force_splits(problem: Problem) -> Iterator[str]:
    """A point is split if locked to two companies, or to one that lacks one of its products."""
    locked = problem.locked
    holder = locked.max(axis=1)
    disputed = ((locked != FREE) & (locked != holder[:, None])).any(axis=1)
    unable = (problem.shares.fractions == 0).T[holder] & (locked == FREE) & problem.collected
    split = np.flatnonzero(disputed | ((holder != FREE) & unable.any(axis=1)))
    if len(split) > problem.sigma:
        yield (
            f"Under {_locks_on(problem, split)}, {counted(len(split), 'point')} must be split "
            f"between companies, but σ allows {problem.sigma:,}."
        )


def _band_faults(problem: Problem, measure: Measure) -> Iterator[str]:
    names, least, most = problem.shares.companies, measure.least, measure.most
    holders, amounts = problem.locked[measure.points, measure.product], measure.amounts
    taken = (holders != FREE) & (amounts > 0)
    if not taken.any():
        return
    held, slack = measure.held(problem.locked), margin(measure)
    where, rule = scope(problem, measure), f"with {setting(problem, measure)}"

    overfull = (held > most + slack) & (problem.shares.fractions[measure.product] > 0)
    for company in np.flatnonzero(overfull).tolist():
        yield (
            f"Under {_locks_on(problem, measure.points[taken & (holders == company)])}, "
            f"{names[company]} holds {measure.quantity(held[company])}{where}, but {rule} it may "
            f"hold at most {number(most[company])}."
        )

    # The last condition of each test below leaves the locks unblamed if it fails without them too.
    lacking, left = np.maximum(0, least - held), amounts[~taken].sum()
    if lacking.sum() > left + slack and least.sum() <= measure.total:
        needy = [names[company] for company in np.flatnonzero(lacking)]
        yield (
            f"Under {_locks_on(problem, measure.points[taken])}, the free points have "
            f"{measure.quantity(left)}{where}, but {rule} it takes {number(lacking.sum())} to "
            f"bring {listed(needy)} into band."
        )

    heaviest, room = int(np.where(taken, 0, amounts).argmax()), max(0, (most - held).max())
    if not taken[heaviest] and room + slack < amounts[heaviest] <= most.max():
        yield (
            f"Under {_locks_on(problem, measure.points[taken])}, no company has room for the "
            f"{measure.quantity(amounts[heaviest])} of "
            f"{problem.points.label(measure.points[heaviest])}{where}: {rule} the most room left "
            f"is {number(room)}."
        )


def _locks_on(problem: Problem, points: Ints) -> str:
    """Names the heaviest first, since releasing those helps most."""
    points = points[np.argsort(-problem.points.users[points], kind="stable")]
    labels = [problem.points.label(point) for point in points.tolist()]
    return f"the {'lock' if len(labels) == 1 else 'locks'} on {listed(labels, most=3)}"
