"""The construction's objective: an augmented Lagrangian of the bands and of the limit on splits
(Hestenes, "Multiplier and gradient methods", 1969).

The multiplier of a company that stays short rises, so it wins heavy points and packs them tightly.
That of a company that stays over falls, so it takes the light points. Amounts are counted in
average points.
"""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Floats
from solver.kernels import index, inlined, step
from solver.model.plan import NOBODY
from solver.search.moves import is_split
from solver.search.tally import SPLITS, Rules, Tally, add_to_tally, typical_amounts

_MARGIN = 0.15
"""The construction keeps this part of a band's width inside each end."""
_LINEAR_FROM = 3.0
"""The penalty for missing a band is quadratic up to so many points, and linear beyond."""
_OVERSHOOT = 0.3
"""In points. Multipliers push this far past a limit that is hard to reach, since the tabu search
can easily go back, but hardly further."""
_SPLIT_COST = 1.5
"""Of a split point, while the limit is not reached."""


class Lagrangian(NamedTuple):
    multiplier: Floats
    """(measures, companies): what an average point is worth to the company."""
    low: Floats
    """(measures, companies): the band without its margins, like `high`."""
    high: Floats
    points_per_unit: Floats
    """For each measure: the average points in one unit."""
    assigned: Floats
    """For each measure: the fraction that has a company. The lower limits grow in step with it."""
    fraction_per_unit: Floats
    split_multiplier: Floats
    """One number, for the limit on splits."""
    change_penalty: float
    """The cost of taking a product from the company that has it in the previous plan."""


def new_lagrangian(rules: Rules, tally: Tally, change_penalty: float) -> Lagrangian:
    typical, margin = typical_amounts(rules), _MARGIN * (rules.most - rules.least)
    fraction_per_unit = 1 / (typical * np.maximum(np.diff(rules.first_member), 1))
    return Lagrangian(
        multiplier=np.zeros(rules.least.shape),
        low=rules.least + margin * (rules.least > 0),
        high=rules.most - margin,
        points_per_unit=1 / typical,
        assigned=tally.held.sum(axis=1) * fraction_per_unit,
        fraction_per_unit=fraction_per_unit,
        split_multiplier=np.zeros(1),
        change_penalty=float(change_penalty),
    )


@inlined
def _shortfall(held: float, low: float, high: float) -> float:
    """Below 0 if the company holds too much."""
    return max(low - held, 0.0) - max(held - high, 0.0)


@inlined
def _penalty(missed: float) -> float:
    quadratic = min(abs(missed), _LINEAR_FROM)
    return quadratic * (abs(missed) - 0.5 * quadratic)


@inlined
def add_band_penalties(
    lagrangian: Lagrangian, measure: int, held: Floats, gain: Floats, cost: Floats
) -> None:
    """Adds to each company's cost what its gain would add to its penalty for missing the band."""
    low, high = lagrangian.low[measure], lagrangian.high[measure]
    assigned, points = lagrangian.assigned[measure], lagrangian.points_per_unit[measure]
    for company in range(len(cost)):
        band = low[company] * assigned, high[company]
        before = _penalty(points * _shortfall(held[company], *band))
        after = _penalty(points * _shortfall(held[company] + gain[company], *band))
        cost[company] += after - before


@inlined
def split_cost(rules: Rules, tally: Tally, lagrangian: Lagrangian) -> float:
    over = tally.used[SPLITS] + 1 - rules.budget[SPLITS]
    return _SPLIT_COST + lagrangian.split_multiplier[0] + max(over, 0)


@inlined
def update_multipliers(
    rules: Rules, tally: Tally, lagrangian: Lagrangian, step_size: float
) -> None:
    """A subgradient step. Each measure's multipliers keep a mean of 0."""
    measures, companies = lagrangian.multiplier.shape
    for measure in range(measures):
        multiplier, points = lagrangian.multiplier[measure], lagrangian.points_per_unit[measure]
        mean = 0.0
        for company in range(companies):
            beyond = _OVERSHOOT * _clipped(multiplier[company], 1.0) / points
            low = lagrangian.low[measure, company] * lagrangian.assigned[measure]
            held, high = tally.held[measure, company] - beyond, lagrangian.high[measure, company]
            short = points * _shortfall(held, low, high)
            multiplier[company] += step_size * _clipped(short, _LINEAR_FROM)
            mean += multiplier[company] / companies
        for company in range(companies):
            multiplier[company] -= mean
    over = max(float(tally.used[SPLITS] - rules.budget[SPLITS]), -_LINEAR_FROM)
    lagrangian.split_multiplier[0] = max(0.0, lagrangian.split_multiplier[0] + step_size * over)


@inlined
def _clipped(value: float, limit: float) -> float:
    return max(-limit, min(value, limit))


@inlined
def value_of(rules: Rules, lagrangian: Lagrangian, point: int, product: int, company: int) -> float:
    """What one product of a point is worth to a company."""
    value = (company == rules.previous[point, product]) * lagrangian.change_penalty
    for layer in range(rules.measure.shape[2]):
        measure = rules.measure[point, product, layer]
        size = rules.amount[point, product, layer] * lagrangian.points_per_unit[measure]
        value += size * lagrangian.multiplier[measure, company]
    return value


@step
def unassign(rules: Rules, tally: Tally, lagrangian: Lagrangian, point: int) -> None:
    """Takes the point from all its companies."""
    tally.used[SPLITS] -= is_split(tally, point)
    for product in range(tally.company.shape[1]):
        if tally.company[point, product] != NOBODY:
            count_product(rules, tally, lagrangian, point, product, -1.0)
            tally.company[point, product] = NOBODY


@inlined
def count_product(
    rules: Rules, tally: Tally, lagrangian: Lagrangian, point: int, product: int, sign: float
) -> None:
    """Adds one product of a point to its company's totals, or with a sign of −1 removes it."""
    add_to_tally(rules, tally, point, product, index(tally.company[point, product]), sign)
    for layer in range(rules.measure.shape[2]):
        measure, amount = rules.measure[point, product, layer], rules.amount[point, product, layer]
        lagrangian.assigned[measure] += sign * amount * lagrangian.fraction_per_unit[measure]
