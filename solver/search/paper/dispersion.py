"""The normalised dispersion, and its value after any move in constant time.

Lengths are fractions of the upper bound, and 1 stands for the bound or more. A move touches one
or two points. What remains is the shortest of three: the closest pair of one territory that it
does not touch, and for each touched point the nearest member of the territories it then is in.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from solver import geometry
from solver.common.arrays import Bools, Floats, Ints
from solver.inputs.points import Points
from solver.kernels import inlined, step
from solver.model.problem import Problem
from solver.model.result import Bound
from solver.search.moves import includes
from solver.search.tally import Tally

NOBODY = -1

_DISJOINT_PAIRS = 3
"""Two points cannot touch three pairs that share no point, so no move gets past the third."""


class Closeness(NamedTuple):
    pairs: Ints
    """(pairs, 2): all pairs closer than the bound, shortest first. The last is a sentinel of
    length 1 between two points that do not exist."""
    length: Floats
    critical: Ints
    """The shortest pairs that share a company, as indices into `pairs`, and then the sentinel."""
    matched: Bools
    """The ends of the disjoint critical pairs."""
    nearest: Ints
    """(points, companies): the nearest other member of each territory, or NOBODY."""
    to_nearest: Floats
    to_second: Floats


def unit_length(points: Points, bound: Bound) -> float:
    """The chord that counts as 1. Without a bound, one that is longer than any pair."""
    if math.isinf(bound.value):
        return 2 * float(np.linalg.norm(np.ptp(points.space, axis=0))) or 1.0
    return geometry.to_chord(bound.value, points.geographic)


def closeness_of(problem: Problem, bound: Bound) -> Closeness:
    space, unit = problem.points.space, unit_length(problem.points, bound)
    pairs = KDTree(space).query_pairs(unit, output_type="ndarray")
    chords = geometry.chords(space, pairs[:, 0], pairs[:, 1])
    order = np.argsort(chords)[: np.count_nonzero(chords < unit)]
    shape = len(space), len(problem.shares.companies)
    return Closeness(
        pairs=np.vstack([pairs[order], [len(space), len(space)]]).astype(np.int32),
        length=np.append(chords[order] / unit, 1.0),
        critical=np.empty(2 * _DISJOINT_PAIRS * len(space), dtype=np.int64),
        matched=np.empty(len(space), dtype=np.bool_),
        nearest=np.empty(shape, dtype=np.int32),
        to_nearest=np.empty(shape),
        to_second=np.empty(shape),
    )


@step
def survey(close: Closeness, tally: Tally) -> None:
    """Fills the tables for the current plan, from the pairs short enough to matter to a move."""
    _clear(close)
    last, critical, disjoint = len(close.length) - 1, 0, 0
    for pair in range(last):
        first, second = close.pairs[pair, 0], close.pairs[pair, 1]
        _note_neighbour(close, tally, first, second, close.length[pair])
        _note_neighbour(close, tally, second, first, close.length[pair])
        if _share_a_company(tally, first, second):
            close.critical[critical] = pair
            critical += 1
            if not (close.matched[first] or close.matched[second]):
                close.matched[first] = close.matched[second] = True
                disjoint += 1
                if disjoint == _DISJOINT_PAIRS:
                    break
    close.critical[critical] = last


@inlined
def dispersion_without(close: Closeness, point: int, partner: int) -> float:
    """Of the current plan less these two points, either of which may be NOBODY."""
    rank = 0
    while _touches(close, close.critical[rank], point, partner):
        rank += 1
    return close.length[close.critical[rank]]


@inlined
def is_in_closest_pair(close: Closeness, point: int) -> bool:
    return _touches(close, close.critical[0], point, NOBODY)


@inlined
def dispersion_after_transfer(
    close: Closeness, tally: Tally, point: int, products: int, company: int
) -> float:
    room = _room(close, tally, point, products, company, NOBODY)
    return min(dispersion_without(close, point, NOBODY), room)


@inlined
def dispersion_after_swap(
    close: Closeness, tally: Tally, point: int, partner: int, product: int
) -> float:
    ours, theirs = tally.company[point, product], tally.company[partner, product]
    swapped = 1 << product
    return min(
        dispersion_without(close, point, partner),
        _room(close, tally, point, swapped, theirs, partner),
        _room(close, tally, partner, swapped, ours, point),
    )


@inlined
def _room(
    close: Closeness, tally: Tally, point: int, products: int, company: int, partner: int
) -> float:
    """From the point to the nearest member of its territories, once it has given the products
    to the company. A partner leaves those in which it has nothing else.

    A partner can also enter one of them. The point is in that territory before and after, so
    the partner's own room counts the pair.
    """
    room = 1.0
    for product in range(tally.company.shape[1]):
        holder = company if includes(products, product) else tally.company[point, product]
        gone = partner != NOBODY and tally.serves[partner, holder] == products
        if gone and close.nearest[point, holder] == partner:
            room = min(room, close.to_second[point, holder])
        else:
            room = min(room, close.to_nearest[point, holder])
    return room


@inlined
def _touches(close: Closeness, pair: int, point: int, partner: int) -> bool:
    first, second = close.pairs[pair, 0], close.pairs[pair, 1]
    return (first == point) | (first == partner) | (second == point) | (second == partner)


@inlined
def _share_a_company(tally: Tally, first: int, second: int) -> bool:
    shared = 0
    for product in range(tally.company.shape[1]):
        shared |= tally.serves[second, tally.company[first, product]]
    return shared != 0


@inlined
def _note_neighbour(close: Closeness, tally: Tally, point: int, other: int, length: float) -> None:
    for product in range(tally.company.shape[1]):
        company = tally.company[other, product]
        if close.nearest[point, company] == NOBODY:
            close.nearest[point, company] = other
            close.to_nearest[point, company] = length
        elif close.nearest[point, company] != other:
            close.to_second[point, company] = min(close.to_second[point, company], length)


@inlined
def _clear(close: Closeness) -> None:
    for point in range(close.nearest.shape[0]):
        close.matched[point] = False
        for company in range(close.nearest.shape[1]):
            close.nearest[point, company] = NOBODY
            close.to_nearest[point, company] = close.to_second[point, company] = 1.0
