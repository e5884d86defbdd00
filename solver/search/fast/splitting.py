"""A start for when σ is barely enough: the few splits must sit on the right heavy points."""

from bisect import bisect_right

import numpy as np

from solver.common.arrays import Ints
from solver.inputs.locks import FREE
from solver.model.problem import Problem
from solver.search.fast.construction import OPEN

_MOST_SPLITS = 2000
"""With more, no single split matters much, and the search finds the rest."""


def fresh_start(problem: Problem) -> Ints | None:
    """For a search that has failed once. None keeps the previous plan, where there is one."""
    return None if problem.previous else _split_heaviest(problem)


def _split_heaviest(problem: Problem) -> Ints:
    """A partial plan. A company's unsplit points count in every product, so what it needs beyond
    its lowest upper limit must come from split points. In turn, the heaviest point that fits goes
    to the neediest company of each product."""
    plan = np.full(problem.locked.shape, OPEN, dtype=np.int16)
    wholes = [measure for measure in problem.measures if measure.tolerance == "tau"]
    totals = np.array([measure.total or 1 for measure in wholes])
    parts = np.nan_to_num(problem.amounts) / totals
    weight = parts.max(axis=1)
    free = np.flatnonzero((problem.locked == FREE).all(axis=1))
    by_weight = sorted(free.tolist(), key=weight.__getitem__)
    least, most = (
        np.array(ends) / totals[:, None]
        for ends in zip(*((m.least, m.most) for m in wholes), strict=True)
    )
    products = np.arange(len(least))
    for _ in range(min(problem.sigma, _MOST_SPLITS)):
        unsplit = most.min(axis=0)
        need = np.where(problem.shares.fractions > 0, least - unsplit, -np.inf)
        takers = need.argmax(axis=1)
        # Overshooting by the band's width, for this product and for the others, still fits.
        room = (need + 2 * (most - least))[products, takers].min() + 1e-12
        fitting = bisect_right(by_weight, room, key=weight.__getitem__)
        if need.max() <= 1e-12 or not fitting or (takers == takers[0]).all():
            break
        point = by_weight.pop(fitting - 1)
        plan[point] = takers
        least[products, takers] -= parts[point]
        most[products, takers] -= parts[point]
    return plan
