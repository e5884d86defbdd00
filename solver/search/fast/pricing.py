"""What a move would add to the weighted violations. Each price takes O(products)."""

from solver.kernels import index, inlined
from solver.search.fast.flows import Flows
from solver.search.fast.oscillation import OVER, SHORT, Weights
from solver.search.moves import changes_change, includes, split_change
from solver.search.tally import CHANGES, SPLITS, Rules, Tally


@inlined
def band_price(
    rules: Rules, tally: Tally, weights: Weights, band: tuple[int, int], gain: float
) -> float:
    measure, company = band
    short, over = rules.least[band] - tally.held[band], tally.held[band] - rules.most[band]
    shorter, further = (
        max(short - gain, 0.0) - max(short, 0.0),
        max(over + gain, 0.0) - max(over, 0.0),
    )
    return (
        weights.band[measure, company, SHORT] * shorter
        + weights.band[measure, company, OVER] * further
    )


@inlined
def budget_price(rules: Rules, tally: Tally, weights: Weights, budget: int, gain: int) -> float:
    over = tally.used[budget] - rules.budget[budget]
    return weights.use[budget] * gain + weights.budget[budget] * (
        max(over + gain, 0) - max(over, 0)
    )


@inlined
def rules_price(
    rules: Rules, tally: Tally, weights: Weights, point: int, products: int, company: int
) -> float:
    """The price of giving these products of the point to the company, but for conflicts."""
    splits = split_change(rules, tally, point, products, company)
    changes = changes_change(rules, tally, point, products, company)
    price = budget_price(rules, tally, weights, SPLITS, splits)
    price += budget_price(rules, tally, weights, CHANGES, changes)
    for product in range(tally.company.shape[1]):
        giver = index(tally.company[point, product])
        if includes(products, product) and giver != company:
            for layer in range(rules.measure.shape[2]):
                measure = index(rules.measure[point, product, layer])
                amount = rules.amount[point, product, layer]
                price += passing_price(rules, tally, weights, measure, amount, (giver, company))
    return price


@inlined
def passing_price(
    rules: Rules, tally: Tally, weights: Weights, measure: int, amount: float, pair: tuple[int, int]
) -> float:
    """The price of passing an amount from the first company to the second."""
    given = band_price(rules, tally, weights, (measure, pair[0]), -amount)
    return given + band_price(rules, tally, weights, (measure, pair[1]), amount)


@inlined
def flow_price(
    rules: Rules,
    tally: Tally,
    weights: Weights,
    flows: Flows,
    rows: tuple[int, int],
    pair: tuple[int, int],
) -> float:
    """The price of passing two flows together from the first company to the second."""
    first, second = rows
    price = 0.0
    for row in rows:
        for entry in range(flows.size[row]):
            measure = flows.touched[row, entry]
            if row == first or not flows.is_touched[first, measure]:
                amount = flows.amount[first, measure] + flows.amount[second, measure]
                price += passing_price(rules, tally, weights, measure, amount, pair)
    return price
