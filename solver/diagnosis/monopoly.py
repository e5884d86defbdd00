"""Where a plan still leaves neighbours to one company, and how that compares with chance."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from solver.common.arrays import Floats
from solver.inputs.points import Points
from solver.model.evaluation import Evaluation, nearest_in_territory
from solver.model.plan import Plan
from solver.model.spread import NOBODY, measure_spread

_SAMPLED_POINTS = 20_000
"""Random plans are drawn until they hold this many points, which steadies their figures."""
_MOST_DRAWS = 60


@dataclass(frozen=True)
class Chance:
    """The mean figures of random plans."""

    neighbour_clash: float
    local_majority: float


@dataclass(frozen=True)
class Spot:
    """Neighbouring points with which one company holds a local majority."""

    company: int
    points: tuple[int, ...]
    """Most users first."""
    users: float


def random_plans(plan: Plan) -> Iterator[Plan]:
    """The plan dealt out anew: each company keeps its number of points, and of splits.

    The draws are always the same, so that one plan always gets the same comparison.
    """
    rng = np.random.default_rng(0)
    while True:
        yield Plan(plan.companies[rng.permutation(len(plan.companies))])


def by_chance(points: Points, plan: Plan) -> Chance:
    draws = min(_MOST_DRAWS, 1 + _SAMPLED_POINTS // len(points))
    spreads = [measure_spread(points, drawn) for drawn in islice(random_plans(plan), draws)]
    return Chance(
        float(np.mean([spread.neighbour_clash for spread in spreads])),
        float(np.mean([spread.local_majority for spread in spreads])),
    )


def same_company_distances(points: Points, plan: Plan) -> Floats:
    """Each point's distance to the nearest point with which it shares a company; inf if none."""
    nearest = np.full(len(points), np.inf)
    for company in np.unique(plan.companies).tolist():
        territory = plan.territory(company)
        if len(territory) > 1:
            _, chords = nearest_in_territory(points, territory)
            nearest[territory] = np.minimum(nearest[territory], chords)
    return np.array([points.to_distance(chord) for chord in nearest.tolist()])


def dominated_spots(evaluation: Evaluation) -> tuple[Spot, ...]:
    """Most users first. A company's local majorities that share a point make one spot."""
    points, dominant = evaluation.problem.points, evaluation.spread.dominant
    centres = np.flatnonzero(dominant != NOBODY)
    if not len(centres):
        return ()
    localities = np.column_stack([centres, points.nearest[centres]])
    serves = (evaluation.plan.companies[localities] == dominant[centres, None, None]).any(axis=2)
    # A split point can lie in two companies' spots, so a node is a point and a company.
    nodes, node = np.unique(
        (dominant[centres, None] * len(points) + localities)[serves], return_inverse=True
    )
    locality = np.nonzero(serves)[0]
    first_of_locality = node[np.searchsorted(locality, locality)]
    links = coo_array((np.ones(len(node)), (node, first_of_locality)), shape=(len(nodes),) * 2)
    _, spot_of = connected_components(links, directed=False)

    company, point = np.divmod(nodes, len(points))
    order = np.lexsort([-points.users[point], spot_of])
    users = np.bincount(spot_of, points.users[point]).tolist()
    groups = np.split(order, np.flatnonzero(np.diff(spot_of[order])) + 1)
    spots = (
        Spot(int(company[group[0]]), tuple(point[group].tolist()), total)
        for group, total in zip(groups, users, strict=True)
    )
    return tuple(sorted(spots, key=lambda spot: -spot.users))
