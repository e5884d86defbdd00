"""What the auction's bidders pay: an augmented Lagrangian of the bands and of the limit on splits.

A company that stays short of a measure comes to value it, so it outbids the others for heavy
points and packs them tightly. One that stays over comes to shun it, and takes the light points.
Amounts are in average points, and prices in what it costs to evict an average point.
"""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Floats
from solver.kernels import index, inlined, step
from solver.model.plan import NOBODY
from solver.search.moves import is_split
from solver.search.tally import SPLITS, Rules, Tally, book, typical_amounts

_MARGIN = 0.15
"""The auction aims this part of a band's width inside each end."""
_STIFFNESS, _LINEAR_FROM = 0.3, 5.0
"""The strain of a missed aim is quadratic up to so many points."""
_LEARNING = 0.2
"""What a sweep over the points adds to a value, for each point of shortfall."""
_OVERSHOOT = 0.8
"""In points. A company aims so far past what it finds hard, since the way back is easy."""
_SPLIT = 1.5
"""The price of a split point while there are enough."""


class Prices(NamedTuple):
    value: Floats
    """(measures, companies): the multipliers. What an average point is worth to the company."""
    floor: Floats
    """(measures, companies): the aim, like `ceiling`."""
    ceiling: Floats
    per_unit: Floats
    """For each measure: the average points in one unit."""
    placed: Floats
    """For each measure: the part that has a company. The floors grow in step with it."""
    share_of_unit: Floats
    """For each measure: the part of it that one unit is."""
    split: Floats
    """One multiplier, of the limit on splits."""
    loyalty: Floats
    """One price: what a product is worth to the company that had it in the previous plan."""


def new_prices(rules: Rules, tally: Tally) -> Prices:
    typical, margin = typical_amounts(rules), _MARGIN * (rules.most - rules.least)
    share_of_unit = 1 / (typical * np.maximum(np.diff(rules.first_member), 1))
    return Prices(
        value=np.zeros(rules.least.shape),
        floor=rules.least + margin * (rules.least > 0),
        ceiling=rules.most - margin,
        per_unit=1 / typical,
        placed=tally.held.sum(axis=1) * share_of_unit,
        share_of_unit=share_of_unit,
        split=np.zeros(1),
        loyalty=np.zeros(1),
    )


@inlined
def shortfall(prices: Prices, measure: int, company: int, held: float) -> float:
    """Below 0 if the company would hold too much."""
    short = prices.floor[measure, company] * prices.placed[measure] - held
    over = held - prices.ceiling[measure, company]
    return (max(short, 0.0) - max(over, 0.0)) * prices.per_unit[measure]


@inlined
def strain(prices: Prices, measure: int, company: int, held: float) -> float:
    missed = abs(shortfall(prices, measure, company, held))
    near = min(missed, _LINEAR_FROM)
    return _STIFFNESS * near * (missed - 0.5 * near)


@inlined
def split_price(rules: Rules, tally: Tally, prices: Prices) -> float:
    over = tally.used[SPLITS] + 1 - rules.budget[SPLITS]
    return _SPLIT + prices.split[0] + _STIFFNESS * max(over, 0)


@inlined
def adapt(rules: Rules, tally: Tally, prices: Prices, sweeps: float, inflation: float) -> None:
    """After so many sweeps over the points, in which evictions became dearer by `inflation`."""
    measures, companies = prices.value.shape
    for measure in range(measures):
        mean = 0.0
        for company in range(companies):
            value = prices.value[measure, company]
            beyond = _OVERSHOOT * max(-1.0, min(value, 1.0)) / prices.per_unit[measure]
            short = shortfall(prices, measure, company, tally.held[measure, company] - beyond)
            value = value / inflation + _LEARNING * sweeps * max(
                -_LINEAR_FROM, min(short, _LINEAR_FROM)
            )
            prices.value[measure, company] = value
            mean += value / companies
        for company in range(companies):
            prices.value[measure, company] -= mean
    over = max(float(tally.used[SPLITS] - rules.budget[SPLITS]), -_LINEAR_FROM)
    prices.split[0] = max(0.0, prices.split[0] / inflation + _LEARNING * sweeps * over)


@inlined
def worth(rules: Rules, tally: Tally, prices: Prices, point: int, company: int) -> float:
    """Of all that the company collects at the point."""
    total = 0.0
    for product in range(tally.company.shape[1]):
        is_kept = tally.company[point, product] == company == rules.previous[point, product]
        total += is_kept * prices.loyalty[0]
        for layer in range(
            rules.measure.shape[2] if tally.company[point, product] == company else 0
        ):
            measure = rules.measure[point, product, layer]
            size = rules.amount[point, product, layer] * prices.per_unit[measure]
            total += size * prices.value[measure, company]
    return total


@step
def release(rules: Rules, tally: Tally, prices: Prices, point: int) -> None:
    """Takes the point from all its companies."""
    tally.used[SPLITS] -= is_split(tally, point)
    for product in range(tally.company.shape[1]):
        if tally.company[point, product] != NOBODY:
            enter(rules, tally, prices, point, product, -1.0)
            tally.company[point, product] = NOBODY


@inlined
def enter(
    rules: Rules, tally: Tally, prices: Prices, point: int, product: int, sign: float
) -> None:
    book(rules, tally, point, product, index(tally.company[point, product]), sign)
    for layer in range(rules.measure.shape[2]):
        measure = rules.measure[point, product, layer]
        prices.placed[measure] += (
            sign * rules.amount[point, product, layer] * prices.share_of_unit[measure]
        )
