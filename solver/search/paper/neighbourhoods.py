"""The best admissible neighbour: the fittest one that is not tabu, or is and meets aspiration.

Most moves leave a max-min objective as it is, so ties are the rule. Points and companies are
scanned in random order, and the first of the fittest wins. The scan goes point by point, not kind
by kind: one kind of move would then win every tie, and the search would stall.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.common.arrays import Floats, Ints
from solver.kernels import index, inlined, kernel, step
from solver.model.paper_settings import Neighbourhood
from solver.search.moves import changes_change, may_give
from solver.search.paper.dispersion import (
    NOBODY,
    Closeness,
    dispersion_after_swap,
    dispersion_after_transfer,
    dispersion_without,
    is_in_closest_pair,
)
from solver.search.paper.fitness import ByRule, Relaxation, most_relief, swap_cost, transfer_cost
from solver.search.paper.tabu import STAY, Move, TabuList, is_tabu
from solver.search.tally import CHANGES, Rules, Tally

_TIE = 1e-12


class Kinds(NamedTuple):
    a1: bool = False
    a2: bool = False
    b: bool = False


_TURNS = {
    "A1": [Kinds(a1=True)],
    "A2": [Kinds(a2=True)],
    "B": [Kinds(b=True)],
    "C1": [Kinds(a2=True), Kinds(a1=True), Kinds(b=True)],
    "C2": [Kinds(a1=True, a2=True, b=True)],
}


def kinds_of_move(neighbourhood: Neighbourhood, iteration: int) -> Kinds:
    turns = _TURNS[neighbourhood]
    return turns[(iteration - 1) % len(turns)]


class State(NamedTuple):
    """The current solution, with all that prices a move."""

    relaxed: Relaxation
    tally: Tally
    close: Closeness
    promises: Floats
    """(products, points): the most that each point's half of a swap can gain."""


class Scan(NamedTuple):
    """The terms of one iteration."""

    kinds: Kinds
    weights: ByRule
    tabu: TabuList
    iteration: int
    aspiration: float
    """The gain that a tabu move must exceed, to be fitter than the best solution so far."""
    points: Ints
    """In scanning order, like `companies`."""
    companies: Ints


class Neighbour(NamedTuple):
    gain: float
    """In fitness, over the current solution."""
    move: Move


@kernel
def best_neighbour(state: State, scan: Scan) -> Neighbour:
    """Its move is STAY if no neighbour is admissible."""
    best = Neighbour(-math.inf, STAY)
    if scan.kinds.b:
        _note_promise(state, scan.weights)
    for point in scan.points:
        if scan.kinds.a1:
            best = _best_transfer(
                state, scan, point, index(state.relaxed.rules.collects[point]), best
            )
        for product in range(state.tally.company.shape[1]):
            if scan.kinds.a2:
                best = _best_transfer(state, scan, point, 1 << product, best)
            if scan.kinds.b:
                best = _best_swap(state, scan, point, product, best)
    return best


@inlined
def _best_transfer(
    state: State, scan: Scan, point: int, products: int, best: Neighbour
) -> Neighbour:
    relaxed, tally, close, _ = state
    dispersion = dispersion_without(close, NOBODY, NOBODY)
    for company in scan.companies:
        if tally.serves[point, company] & products == products:
            continue
        gain = dispersion_after_transfer(close, tally, point, products, company) - dispersion
        gain -= transfer_cost(relaxed, tally, scan.weights, point, products, company)
        if gain > best.gain + _TIE:
            move = Move(point, products, company, NOBODY, NOBODY)
            if _is_admissible(state, scan, move, gain):
                best = Neighbour(gain, move)
    return best


@inlined
def _best_swap(state: State, scan: Scan, point: int, product: int, best: Neighbour) -> Neighbour:
    """A swap gains at most the promise of its two points. So it is priced from the side of the
    more promising one, and only if it could win."""
    relaxed, tally, close, promises = state
    promise = promises[product, point]
    if 2 * promise <= best.gain + _TIE:
        return best
    dispersion = dispersion_without(close, NOBODY, NOBODY)
    for partner in scan.points:
        if (
            tally.company[partner, product] == tally.company[point, product]
            or promises[product, partner] > promise
            or promises[product, partner] + promise <= best.gain + _TIE
        ):
            continue
        gain = dispersion_after_swap(close, tally, point, partner, product) - dispersion
        gain -= swap_cost(relaxed, tally, scan.weights, point, partner, product)
        if gain > best.gain + _TIE:
            move = _swap(tally, point, partner, product)
            if _is_admissible(state, scan, move, gain):
                best = Neighbour(gain, move)
    return best


@step
def _note_promise(state: State, weights: ByRule) -> None:
    relaxed, tally, close, promises = state
    headroom = 1 - dispersion_without(close, NOBODY, NOBODY)
    for product in range(promises.shape[0]):
        for point in range(promises.shape[1]):
            promises[product, point] = most_relief(relaxed, tally, weights, point, product)
            if is_in_closest_pair(close, point):
                promises[product, point] += headroom


@step
def _is_admissible(state: State, scan: Scan, move: Move, gain: float) -> bool:
    if is_tabu(scan.tabu, move, scan.iteration) and gain <= scan.aspiration + _TIE:
        return False
    return _keeps_hard_rules(state.relaxed.rules, state.tally, move)


@inlined
def _keeps_hard_rules(rules: Rules, tally: Tally, move: Move) -> bool:
    """The paper has no locks, zero shares or limit on changed points. They are never relaxed."""
    point, products, company, partner, in_return = move
    allowed = may_give(rules, point, products, company)
    changes = changes_change(rules, tally, point, products, company)
    if partner != NOBODY:
        allowed &= may_give(rules, partner, products, in_return)
        changes += changes_change(rules, tally, partner, products, in_return)
    return allowed and (changes <= 0 or tally.used[CHANGES] + changes <= rules.budget[CHANGES])


@inlined
def _swap(tally: Tally, point: int, partner: int, product: int) -> Move:
    ours, theirs = (
        np.int64(tally.company[point, product]),
        np.int64(tally.company[partner, product]),
    )
    return Move(point, 1 << product, theirs, partner, ours)  # type: ignore[arg-type]
