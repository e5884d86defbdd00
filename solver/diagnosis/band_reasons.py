"""Proofs that one product's bands cannot be met, whatever the other products do."""

from collections.abc import Iterator

import numpy as np

from solver.common.wording import counted, listed, number, percent
from solver.diagnosis.arithmetic import (
    for_product,
    heaviest_first,
    margin,
    quantity,
    running_total,
    tolerance,
)
from solver.model.bands import MEASURES, USERS
from solver.model.problem import Problem


def empty_bands(problem: Problem) -> Iterator[str]:
    """No whole number lies in a band. One sentence for each company that has such a band."""
    bands, shares = problem.bands, problem.shares
    empty = bands.least > bands.most
    for company in np.flatnonzero(empty.any(axis=(0, 1))).tolist():
        product, measure = np.argwhere(empty[:, :, company])[0].tolist()
        band = product, measure, company
        low, high = _without_whole_number(bands.low[band], bands.high[band])
        needs = f"exactly {low}" if low == high else f"between {low} and {high}"
        yield (
            f"{shares.companies[company]}'s {percent(shares.fractions[product, company])} of the "
            f"{quantity(bands.amounts[measure].sum(), measure)}{for_product(problem, product)} is "
            f"{number(bands.target[band])}; with {tolerance(problem, measure)} it needs {needs} "
            f"{MEASURES[measure]}, and no whole number fits."
        )


def bands_miss_the_total(problem: Problem) -> Iterator[str]:
    """Everything is held by someone, so the total lies between the sums of the limits."""
    bands = problem.bands
    for product, measure in np.argwhere((bands.least <= bands.most).all(axis=2)).tolist():
        total, slack = bands.amounts[measure].sum(), margin(problem, measure)
        least, most = bands.least[product, measure].sum(), bands.most[product, measure].sum()
        if least > total + slack:
            claim = f"need at least {quantity(least, measure)}"
        elif most < total - slack:
            claim = f"may hold at most {quantity(most, measure)}"
        else:
            continue
        yield (
            f"With {tolerance(problem, measure)} and whole numbers, the companies together "
            f"{claim}{for_product(problem, product)}, but the total is {number(total)}."
        )


def heavy_points(problem: Problem) -> Iterator[str]:
    """Points too heavy for all but the k largest companies must fit into those k, for any k."""
    points, slack = problem.points, margin(problem, USERS)
    order = np.argsort(-points.users, kind="stable")
    users = points.users[order]
    carried = running_total(users)
    for product, most in enumerate(problem.bands.most[:, USERS]):
        largest = np.argsort(-most, kind="stable")
        too_heavy = np.searchsorted(-users, -(most[largest] + slack))
        room = running_total(most[largest])[:-1]
        overfull = np.flatnonzero(carried[too_heavy] > room + slack)
        if not len(overfull):
            continue
        able = int(overfull[0])
        setting = f"with {tolerance(problem, USERS)}"
        if able == 0:
            yield (
                f"{points.label(order[0])} has {quantity(users[0], USERS)}, but {setting} no "
                f"company may hold more than {number(most.max())}{for_product(problem, product)}."
            )
        elif too_heavy[able] < len(points):  # Otherwise the bands miss the total.
            labels = [points.label(point) for point in order[: too_heavy[able]].tolist()]
            names = [problem.shares.companies[company] for company in largest[:able]]
            yield (
                f"Only {listed(names)} can take points as heavy as {listed(labels, most=3)}"
                f"{for_product(problem, product)}; these have "
                f"{quantity(carried[len(labels)], USERS)}, but {setting} there is room for "
                f"{number(room[able])}."
            )


def small_companies(problem: Problem) -> Iterator[str]:
    """A company must reach its lower limit with points that are each below its upper limit."""
    bands, slack = problem.bands, margin(problem, USERS)
    users = np.sort(problem.points.users)
    least, most = bands.least[:, USERS], bands.most[:, USERS]
    within_reach = running_total(users)[np.searchsorted(users, most + slack, side="right")]
    starved = (within_reach < least - slack) & (least <= most)
    for company in np.flatnonzero(starved.any(axis=0)).tolist():
        product = int(starved[:, company].argmax())
        band = product, company
        yield (
            f"With {tolerance(problem, USERS)}, {problem.shares.companies[company]} needs between "
            f"{number(least[band])} and {quantity(most[band], USERS)}"
            f"{for_product(problem, product)}, but the points small enough for it have "
            f"{number(within_reach[band])} in all."
        )


def too_few_points(problem: Problem) -> Iterator[str]:
    """Each company that needs any users needs a point of its own."""
    populated = int((problem.points.users > 0).sum())
    needy = (problem.bands.least[:, USERS] > 0).sum(axis=1)
    product = int(needy.argmax())
    if needy[product] > populated:
        yield (
            f"With {tolerance(problem, USERS)}, {needy[product]} companies each need some users"
            f"{for_product(problem, product)}, which takes more than the "
            f"{counted(populated, 'point')} with users."
        )


def quality_against_users(problem: Problem) -> Iterator[str]:
    """The quality bands fix how many points a company has, and so how many users it can have."""
    bands, points, slack = problem.bands, problem.points, margin(problem, USERS)
    if points.quality is None:
        return
    fewest, greatest = np.zeros((2, *problem.shares.fractions.shape))
    for grade in (1, 2, 3):
        users = heaviest_first(points.users[points.quality == grade])
        fewest += running_total(users[::-1]).take(bands.least[:, grade].astype(int), mode="clip")
        greatest += running_total(users).take(bands.most[:, grade].astype(int), mode="clip")
    least, most = bands.least[:, USERS], bands.most[:, USERS]
    short, over = greatest < least - slack, fewest > most + slack
    clash = (short | over) & (bands.least <= bands.most).all(axis=1)
    for company in np.flatnonzero(clash.any(axis=0)).tolist():
        product = int(clash[:, company].argmax())
        band = product, company
        if short[band]:
            gets, limit = (
                f"at most {quantity(greatest[band], USERS)}",
                f"needs {number(least[band])}",
            )
        else:
            gets, limit = (
                f"at least {quantity(fewest[band], USERS)}",
                f"may hold {number(most[band])}",
            )
        yield (
            f"With {tolerance(problem, 1)}, the points of {problem.shares.companies[company]}"
            f"{for_product(problem, product)} have {gets}, but with {tolerance(problem, USERS)} "
            f"it {limit}."
        )


def _without_whole_number(low: float, high: float) -> tuple[str, str]:
    """Both ends, with enough decimals that neither is rounded to a whole number."""
    shown = number(low), number(high)
    for decimals in range(3, 13):
        if all("." in end for end in shown):
            break
        first, second = (f"{end:,.{decimals}f}".rstrip("0").rstrip(".") for end in (low, high))
        shown = first, second
    return shown
