"""The relocate neighbourhood: a candidate list of the moves that could mend one violation.

A move gives another company all of a point's products (the paper's A1), one of them (A2), or all
that one company holds there.
"""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Ints
from solver.kernels import index, inlined
from solver.model.plan import NOBODY
from solver.search.conflicts import Conflicts, company_in_conflict
from solver.search.moves import is_changed, is_split, moves_without_change
from solver.search.randomness import Stream, next_in_walk, random_below, random_fraction
from solver.search.tabu.violations import BAND, CONFLICT, band_of
from solver.search.tally import CHANGES, SPLITS, Rules, Tally

_SAMPLE = 32
_DRAWS = 100
"""For each company, so that a small one's points are found too."""
_SAMPLED_TAKERS = 3
_CAPACITY = 1024


class Candidates(NamedTuple):
    moves: Ints
    """Rows of point, products and the company that takes them."""
    size: Ints
    """One counter."""


def new_candidates() -> Candidates:
    return Candidates(np.zeros((_CAPACITY, 3), dtype=np.int64), np.zeros(1, dtype=np.int64))


@inlined
def list_candidates(
    rules: Rules,
    tally: Tally,
    conflicts: Conflicts,
    candidates: Candidates,
    stream: Stream,
    violation: tuple[int, int],
) -> None:
    candidates.size[0] = 0
    kind, number = violation
    if kind == CONFLICT:
        _list_for_conflict(rules, tally, conflicts, candidates, number)
    elif kind == BAND:
        _list_for_band(rules, tally, candidates, stream, band_of(tally, number))
    else:
        _list_for_budget(rules, tally, candidates, stream, number)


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
    """Take the point from the company in conflict, as far as each other company may have it. If
    none may, it stays, which ejects its neighbours instead."""
    giver = company_in_conflict(conflicts, tally, point)
    served, collects = index(tally.serves[point, giver]), index(rules.collects[point])
    if _is_locked(rules, point, served, giver):
        _add(candidates, point, served, giver)
        return
    for taker in range(tally.serves.shape[1]):
        if taker != giver and served & rules.allowed[point, taker]:
            _add(candidates, point, served & rules.allowed[point, taker], taker)
            if served != collects:
                _add(candidates, point, collects, taker)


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
    """Give a sample of points to a company that is short, or away from one that is over. Half of
    the sample is from all the measure's points, and half from its heavier ones, which move a large
    amount for one split or one change. If no more points may change, the first half is from those
    that can move without a further change."""
    measure, company = band
    first, product = rules.first_member[measure], rules.product[measure]
    size, companies = rules.first_member[measure + 1] - first, tally.serves.shape[1]
    is_short = tally.held[band] < rules.least[band]
    is_capped = tally.used[CHANGES] >= rules.budget[CHANGES]
    for half in range(1, 3):
        place, stride = random_below(stream, size), random_below(stream, size) | 1
        for _ in range(min(size, max(_DRAWS * companies, size // 4))):
            place = next_in_walk(place, stride, size)
            point = index(rules.members[first + place])
            giver = tally.company[point, product]
            if (giver == company) == is_short:
                continue
            if half == 1 and is_capped and not moves_without_change(rules, tally, point, product):
                continue
            for _ in range(1 if is_short else _SAMPLED_TAKERS):
                taker = company if is_short else random_below(stream, companies)
                if taker != giver:
                    _add_moves_of_product(rules, tally, candidates, point, product, taker)
            if 2 * candidates.size[0] >= half * _SAMPLE * min(tally.company.shape[1], 2):
                break
        size = min(size, _SAMPLE + int(size * random_fraction(stream) ** 3))


@inlined
def _add_moves_of_product(
    rules: Rules, tally: Tally, candidates: Candidates, point: int, product: int, taker: int
) -> None:
    """The product alone, with the rest that its company holds there, and with the whole point."""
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
    """Give a sample of split points to one of their companies, or hand changed points back."""
    points, products = tally.company.shape
    offset = random_below(stream, points)
    for scanned in range(points):
        point = (offset + scanned) % points
        if not (is_split(tally, point) if budget == SPLITS else is_changed(rules, tally, point)):
            continue
        for product in range(products):
            now, before = (
                index(tally.company[point, product]),
                index(rules.previous[point, product]),
            )
            if now == NOBODY:
                continue
            if budget == SPLITS:
                _add(candidates, point, index(rules.collects[point]), now)
            elif before >= 0 and before != now:
                _add(candidates, point, _previously_held(rules, point, before), before)
        if candidates.size[0] >= 2 * _SAMPLE:
            return


@inlined
def _previously_held(rules: Rules, point: int, company: int) -> int:
    products = 0
    for product in range(rules.previous.shape[1]):
        products |= int(rules.previous[point, product] == company) << product
    return products
