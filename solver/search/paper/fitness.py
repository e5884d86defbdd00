"""The fitness (7), and what a move adds to its three penalties.

The paper does not say how it normalises. Here each band's excess counts relative to its target,
and surplus splits relative to σ, as in `Evaluation.infeasibility`.
"""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Floats
from solver.kernels import inlined, step
from solver.model.bands import USERS
from solver.model.problem import Problem
from solver.search.moves import excess, includes, is_split, split_change
from solver.search.tally import NO_GRADE, SPLITS, Rules, Tally, rules_of

_DRIFT = 1e-13
"""A penalty this small is the rounding error of running totals of fractional users."""


class ByRule(NamedTuple):
    users: float
    quality: float
    splits: float


class Score(NamedTuple):
    """A solution's terms of (7), all normalised."""

    dispersion: float
    penalties: ByRule

    def fitness(self, weights: ByRule) -> float:
        terms = zip(weights, self.penalties, strict=True)
        return self.dispersion - sum(weight * penalty for weight, penalty in terms)

    def improves_on(self, best: "Score") -> bool:
        """Until a solution is feasible, less infeasible is better; from then on, more dispersed."""
        if any(best.penalties):
            return sum(self.penalties) < sum(best.penalties)
        return not any(self.penalties) and self.dispersion > best.dispersion


class Relaxation(NamedTuple):
    """The rules, with the scale on which breaking each band is measured."""

    rules: Rules
    per_target: Floats
    """(products, measures, companies): 1 / target, and 0 where the target is 0."""


def relaxation_of(problem: Problem) -> Relaxation:
    target = problem.bands.target
    per_target = np.divide(1, target, out=np.zeros(target.shape), where=target > 0)
    return Relaxation(rules_of(problem), per_target)


@step
def penalties_of(relaxed: Relaxation, tally: Tally) -> ByRule:
    products, _, companies = tally.held.shape
    users = quality = 0.0
    for product in range(products):
        for company in range(companies):
            users += _band_penalty(relaxed, tally, product, USERS, company, 0.0)
            quality += _quality_penalty(relaxed, tally, product, company)
    return ByRule(users if users > _DRIFT else 0.0, quality, _splits_penalty(relaxed, tally, 0))


@inlined
def transfer_cost(
    relaxed: Relaxation, tally: Tally, weights: ByRule, point: int, products: int, company: int
) -> float:
    """The rise in weighted penalty if the point gave these products to the company."""
    users, grade = relaxed.rules.users[point], relaxed.rules.grade[point]
    cost = weights.splits * _splits_rise(
        relaxed, tally, split_change(tally, point, products, company)
    )
    for product in range(tally.company.shape[1]):
        giver = tally.company[point, product]
        if includes(products, product) and giver != company:
            cost += weights.users * _rise(relaxed, tally, product, USERS, giver, company, users)
            if grade != NO_GRADE:
                cost += weights.quality * _rise(relaxed, tally, product, grade, giver, company, 1.0)
    return cost


@inlined
def swap_cost(
    relaxed: Relaxation, tally: Tally, weights: ByRule, point: int, partner: int, product: int
) -> float:
    """The rise in weighted penalty if two points exchanged their companies for the product."""
    rules = relaxed.rules
    ours, theirs = tally.company[point, product], tally.company[partner, product]
    splits = split_change(tally, point, 1 << product, theirs)
    splits += split_change(tally, partner, 1 << product, ours)
    cost = weights.splits * _splits_rise(relaxed, tally, splits)
    users = rules.users[point] - rules.users[partner]
    cost += weights.users * _rise(relaxed, tally, product, USERS, ours, theirs, users)
    if rules.grade[point] != rules.grade[partner]:
        given = _rise(relaxed, tally, product, rules.grade[point], ours, theirs, 1.0)
        taken = _rise(relaxed, tally, product, rules.grade[partner], theirs, ours, 1.0)
        cost += weights.quality * (given + taken)
    return cost


@inlined
def most_relief(
    relaxed: Relaxation, tally: Tally, weights: ByRule, point: int, product: int
) -> float:
    """The most weighted penalty that this point's half of any swap of the product can remove:
    all of its company's, and one split."""
    company = tally.company[point, product]
    relief = weights.users * _band_penalty(relaxed, tally, product, USERS, company, 0.0)
    relief += weights.quality * _quality_penalty(relaxed, tally, product, company)
    if is_split(tally, point):
        relief -= weights.splits * _splits_rise(relaxed, tally, -1)
    return relief


@inlined
def _band_penalty(
    relaxed: Relaxation, tally: Tally, product: int, measure: int, company: int, added: float
) -> float:
    held = tally.held[product, measure, company] + added
    outside = excess(relaxed.rules, product, measure, company, held)
    return outside * relaxed.per_target[product, measure, company]


@inlined
def _quality_penalty(relaxed: Relaxation, tally: Tally, product: int, company: int) -> float:
    penalty = 0.0
    for grade in range(1, tally.held.shape[1]):
        penalty += _band_penalty(relaxed, tally, product, grade, company, 0.0)
    return penalty


@inlined
def _rise(
    relaxed: Relaxation,
    tally: Tally,
    product: int,
    measure: int,
    giver: int,
    taker: int,
    amount: float,
) -> float:
    before = _band_penalty(relaxed, tally, product, measure, giver, 0.0)
    before += _band_penalty(relaxed, tally, product, measure, taker, 0.0)
    after = _band_penalty(relaxed, tally, product, measure, giver, -amount)
    after += _band_penalty(relaxed, tally, product, measure, taker, amount)
    return after - before


@inlined
def _splits_penalty(relaxed: Relaxation, tally: Tally, added: int) -> float:
    sigma = relaxed.rules.budget[SPLITS]
    return max(tally.used[SPLITS] + added - sigma, 0) / max(sigma, 1)


@inlined
def _splits_rise(relaxed: Relaxation, tally: Tally, added: int) -> float:
    return _splits_penalty(relaxed, tally, added) - _splits_penalty(relaxed, tally, 0)
