"""The moves worth pricing for one broken rule: A1, A2, and all of one holder's products."""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Ints
from solver.kernels import index, inlined, step
from solver.model.plan import NOBODY
from solver.search.fast.state import Conflicts
from solver.search.fast.suspects import band_of, first_band_rule, first_budget_rule
from solver.search.moves import is_changed, is_split
from solver.search.randomness import Stream, random_below, random_fraction
from solver.search.tally import SPLITS, Rules, Tally

_SAMPLE = 32
_DRAWS = 100
"""For each company, so that a small one's points are found too."""
_SAMPLED_TAKERS = 3
_CAPACITY = 1024


class Candidates(NamedTuple):
    moves: Ints
    """Rows of point, products and taker."""
    size: Ints
    """One counter."""


def new_candidates() -> Candidates:
    moves = np.zeros((_CAPACITY, 3), dtype=np.int64)
    return Candidates(moves, np.zeros(1, dtype=np.int64))


@step
def list_candidates(
    rules: Rules,
    tally: Tally,
    conflicts: Conflicts,
    candidates: Candidates,
    stream: Stream,
    rule: int,
) -> None:
    candidates.size[0] = 0
    if rule < first_band_rule(tally):
        _list_for_conflict(rules, tally, conflicts, candidates, rule)
    elif rule < first_budget_rule(tally):
        _list_for_band(rules, tally, candidates, stream, band_of(tally, rule))
    else:
        _list_for_budget(rules, tally, candidates, stream, rule - first_budget_rule(tally))


@inlined
def _add(candidates: Candidates, point: int, products: int, taker: int) -> None:
    row = candidates.size[0]
    if row < len(candidates.moves):
        candidates.moves[row, 0] = point
        candidates.moves[row, 1] = products
        candidates.moves[row, 2] = taker
        candidates.size[0] += 1


@inlined
def _list_for_conflict(
    rules: Rules, tally: Tally, conflicts: Conflicts, candidates: Candidates, point: int
) -> None:
    """Take the point away from a company that it is in conflict with."""
    companies = tally.serves.shape[1]
    for giver in range(companies):
        if tally.serves[point, giver] and conflicts.near[point, giver]:
            for taker in range(companies):
                if taker != giver:
                    _add(candidates, point, index(tally.serves[point, giver]), taker)
                    if is_split(rules, tally, point):
                        _add(candidates, point, index(rules.collects[point]), taker)


@inlined
def _list_for_band(
    rules: Rules, tally: Tally, candidates: Candidates, stream: Stream, band: tuple[int, int]
) -> None:
    """Give a sample of fitting points to a company that is short, or away from one that is over."""
    measure, company = band
    first, last = rules.first_member[measure], rules.first_member[measure + 1]
    product, companies = rules.product[measure], tally.serves.shape[1]
    short = tally.held[band] < rules.least[band]
    for _ in range(min(max(_DRAWS * companies, (last - first) // 4), 4 * (last - first))):
        rank = random_below(stream, last - first)
        if random_below(stream, 2):
            # Heavy points move a large amount at the cost of one split or one change.
            rank = int(rank * random_fraction(stream) ** 3)
        point = index(rules.members[first + rank])
        giver = tally.company[point, product]
        if (giver == company) == short:
            continue
        for _ in range(1 if short else _SAMPLED_TAKERS):
            taker = company if short else random_below(stream, companies)
            if taker != giver:
                _add_each_extent(rules, tally, candidates, point, product, taker)
        if candidates.size[0] >= _SAMPLE * min(tally.company.shape[1], 2):
            return


@inlined
def _add_each_extent(
    rules: Rules, tally: Tally, candidates: Candidates, point: int, product: int, taker: int
) -> None:
    held = index(tally.serves[point, tally.company[point, product]])
    _add(candidates, point, 1 << product, taker)
    if held != 1 << product:
        _add(candidates, point, held, taker)
    if held != index(rules.collects[point]):
        _add(candidates, point, index(rules.collects[point]), taker)


@inlined
def _list_for_budget(
    rules: Rules, tally: Tally, candidates: Candidates, stream: Stream, budget: int
) -> None:
    """Unite a sample of the split points, or hand changed points back."""
    points, products = tally.company.shape
    offset = random_below(stream, points)
    for scanned in range(points):
        point = (offset + scanned) % points
        if not (
            is_split(rules, tally, point) if budget == SPLITS else is_changed(rules, tally, point)
        ):
            continue
        for product in range(products):
            before = index(rules.previous[point, product])
            if tally.company[point, product] == NOBODY:
                continue
            if budget == SPLITS:
                _add(
                    candidates,
                    point,
                    index(rules.collects[point]),
                    index(tally.company[point, product]),
                )
            elif before >= 0 and before != tally.company[point, product]:
                _add(candidates, point, _previously_held(rules, point, before), before)
        if candidates.size[0] >= 2 * _SAMPLE:
            return


@inlined
def _previously_held(rules: Rules, point: int, company: int) -> int:
    products = 0
    for product in range(rules.previous.shape[1]):
        products |= int(rules.previous[point, product] == company) << product
    return products
