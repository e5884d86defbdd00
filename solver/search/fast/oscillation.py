"""Strategic oscillation: a rule's weight rises while no move mends it, and then fades."""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Floats
from solver.kernels import inlined
from solver.search.fast.suspects import band_of, first_budget_rule
from solver.search.tally import Rules, Tally, typical_amounts

SHORT, OVER = 0, 1
"""The two sides of a band, each with its own weight."""

_GROWTH, _FADE = 1.01, 0.93
_BUDGET_RISE = 0.02
_HIGHEST = 1e6


class Weights(NamedTuple):
    """What a broken rule costs, where evicting a fresh point costs FRESH."""

    band: Floats
    """(measures, companies, sides): per unit outside the band."""
    base: Floats
    """For each measure, the weight that its bands start from."""
    budget: Floats
    """Per split point and changed point over the budget."""
    use: Floats
    """Per split point and changed point within it, so that none is made without need."""


def new_weights(rules: Rules, per_point: float, use: tuple[float, float]) -> Weights:
    base = per_point / typical_amounts(rules)
    band = np.empty((*rules.least.shape, 2))
    band[:] = base[:, None, None]
    return Weights(band, base, np.full(2, per_point), np.array(use, dtype=float))


@inlined
def relax_weights(weights: Weights) -> None:
    measures, companies, sides = weights.band.shape
    for measure in range(measures):
        base = weights.base[measure]
        for slot in range(companies * sides):
            side = measure, slot // sides, slot % sides
            weights.band[side] = base + (weights.band[side] - base) * _FADE
    for budget in range(len(weights.budget)):
        weights.budget[budget] *= _FADE


@inlined
def raise_weight(rules: Rules, tally: Tally, weights: Weights, rule: int) -> None:
    if rule >= first_budget_rule(tally):
        budget = rule - first_budget_rule(tally)
        weights.budget[budget] = min(_GROWTH * weights.budget[budget] + _BUDGET_RISE, _HIGHEST)
        return
    measure, company = band = band_of(tally, rule)
    side = measure, company, SHORT if tally.held[band] < rules.least[band] else OVER
    base = weights.base[measure]
    weights.band[side] = min(_GROWTH * weights.band[side] + base, _HIGHEST * base)
