"""A start for when σ is barely enough: the few splits must sit on the right heavy points."""

from bisect import bisect_right

import numpy as np

from solver.common.arrays import Ints
from solver.inputs.locks import FREE
from solver.matching.record import UNKNOWN
from solver.model.bands import USERS
from solver.search.fast.construction import OPEN
from solver.search.tally import SPLITS, Rules

_MOST_SPLITS = 2000
"""With more, no single split matters much, and the search finds the rest."""


def fresh_start(rules: Rules) -> Ints | None:
    """For a search that has failed once. None keeps the previous plan, where there is one."""
    return _split_heaviest(rules) if (rules.previous == UNKNOWN).all() else None


def _split_heaviest(rules: Rules) -> Ints:
    """A partial plan. A company's unsplit points count in every product, so what it needs beyond
    its lowest upper limit must come from split points. In turn, the heaviest point that fits goes
    to the neediest company of each product."""
    plan = np.full(rules.locked.shape, OPEN, dtype=np.int16)
    free = np.flatnonzero((rules.locked == FREE).all(axis=1))
    by_users = sorted(free.tolist(), key=rules.users.__getitem__)
    least, most = rules.least[:, USERS].copy(), rules.most[:, USERS].copy()
    products = np.arange(len(least))
    for _ in range(min(rules.budget[SPLITS], _MOST_SPLITS)):
        unsplit = most.min(axis=0)
        need = np.where(rules.has_share, least - unsplit, -np.inf)
        takers = need.argmax(axis=1)
        # Overshooting by the band's width, for this product and for the others, still fits.
        room = (need + 2 * (most - least))[products, takers].min()
        fitting = bisect_right(by_users, room, key=rules.users.__getitem__)
        if need.max() <= 0 or not fitting or (takers == takers[0]).all():
            break
        point = by_users.pop(fitting - 1)
        plan[point] = takers
        least[products, takers] -= rules.users[point]
        most[products, takers] -= rules.users[point]
    return plan
