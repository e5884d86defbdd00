"""The moves worth pricing for one broken rule: A1, A2, and all of one holder's products."""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Ints
from solver.kernels import index, inlined
from solver.model.plan import NOBODY
from solver.search.fast.conflicts import Conflicts
from solver.search.fast.suspects import POINTS, band_of, first_budget_rule, in_conflict
from solver.search.moves import is_changed, is_split
from solver.search.randomness import Stream, next_in_walk, random_below, random_fraction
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


@inlined
def list_candidates(
    rules: Rules,
    tally: Tally,
    conflicts: Conflicts,
    candidates: Candidates,
    stream: Stream,
    suspect: tuple[int, int],
) -> None:
    candidates.size[0] = 0
    rule, kind = suspect
    if kind == POINTS:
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
    """Take the point from a company that it is in conflict with, as far as each other may have it.
    If none may, it stays, which evicts the neighbours instead."""
    giver = in_conflict(tally, conflicts, point)
    served, collects = index(tally.serves[point, giver]), index(rules.collects[point])
    for taker in range(tally.serves.shape[1]):
        if taker != giver and served & rules.allowed[point, taker]:
            _add(candidates, point, served & rules.allowed[point, taker], taker)
            if served != collects:
                _add(candidates, point, collects, taker)
    if _is_locked(rules, point, served, giver):
        candidates.size[0] = 0
        _add(candidates, point, served, giver)


@inlined
def _is_locked(rules: Rules, point: int, products: int, company: int) -> bool:
    """Whether only this company may have one of the products."""
    for other in range(rules.allowed.shape[1]):
        if other != company:
            products &= ~index(rules.allowed[point, other])
    return products != 0


@inlined
def _list_for_band(
    rules: Rules, tally: Tally, candidates: Candidates, stream: Stream, band: tuple[int, int]
) -> None:
    """Give a sample of fitting points to a company that is short, or away from one that is over."""
    measure, company = band
    first, product = rules.first_member[measure], rules.product[measure]
    size, companies = rules.first_member[measure + 1] - first, tally.serves.shape[1]
    short = tally.held[band] < rules.least[band]
    for half in range(1, 3):
        place, stride = random_below(stream, size), random_below(stream, size) | 1
        for _ in range(min(size, max(_DRAWS * companies, size // 4))):
            place = next_in_walk(place, stride, size)
            point = index(rules.members[first + place])
            giver = tally.company[point, product]
            if (giver == company) == short:
                continue
            for _ in range(1 if short else _SAMPLED_TAKERS):
                taker = company if short else random_below(stream, companies)
                if taker != giver:
                    _add_each_extent(rules, tally, candidates, point, product, taker)
            if 2 * candidates.size[0] >= half * _SAMPLE * min(tally.company.shape[1], 2):
                break
        # Heavy points move a large amount at the cost of one split or one change.
        size = min(size, _SAMPLE + int(size * random_fraction(stream) ** 3))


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
        if not (is_split(tally, point) if budget == SPLITS else is_changed(rules, tally, point)):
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
