"""The locks bound: two points locked to one company are in its territory in every plan."""

import numpy as np

from solver.model.evaluation import closest_pair
from solver.model.problem import Problem
from solver.model.result import Bound


def locks_bound(problem: Problem) -> Bound:
    points = problem.points
    pairs = (
        closest_pair(points, np.flatnonzero((problem.locked == company).any(axis=1)), company)
        for company in range(len(problem.shares.companies) if problem.locks else 0)
    )
    pair = min(filter(None, pairs), key=lambda pair: pair.distance, default=None)
    if pair is None:
        return Bound()
    explanation = (
        f"{points.label(pair.first)} and {points.label(pair.second)} lie "
        f"{points.length(pair.distance)} apart, and both are locked to "
        f"{problem.shares.companies[pair.company]}."
    )
    return Bound(pair.distance, "locks", explanation, (pair.first, pair.second))
