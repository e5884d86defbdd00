"""What a move would add to the weighted violations. Each price takes O(products)."""

from solver.common.arrays import Floats
from solver.kernels import index, inlined
from solver.model.bands import USERS
from solver.search.fast.state import OVER, SHORT, Conflicts, Weights, leaves
from solver.search.moves import changes_change, includes, split_change
from solver.search.tally import CHANGES, NO_GRADE, SPLITS, Rules, Tally


@inlined
def conflict_price(
    conflicts: Conflicts, tally: Tally, point: int, products: int, company: int
) -> int:
    price = 0 if tally.serves[point, company] else conflicts.near[point, company]
    for product in range(tally.company.shape[1]):
        if leaves(tally, point, products, product, company):
            price -= conflicts.near[point, tally.company[point, product]]
    return price


@inlined
def band_price(
    rules: Rules, tally: Tally, weights: Weights, band: tuple[int, int, int], gain: float
) -> float:
    product, measure, company = band
    short, over = rules.least[band] - tally.held[band], tally.held[band] - rules.most[band]
    return weights.band[product, measure, company, SHORT] * (
        max(short - gain, 0.0) - max(short, 0.0)
    ) + weights.band[product, measure, company, OVER] * (max(over + gain, 0.0) - max(over, 0.0))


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
    splits = split_change(tally, point, products, company)
    changes = changes_change(rules, tally, point, products, company)
    price = budget_price(rules, tally, weights, SPLITS, splits)
    price += budget_price(rules, tally, weights, CHANGES, changes)
    users, grade = rules.users[point], index(rules.grade[point])
    for product in range(tally.company.shape[1]):
        giver = index(tally.company[point, product])
        if includes(products, product) and giver != company:
            price += band_price(rules, tally, weights, (product, USERS, giver), -users)
            price += band_price(rules, tally, weights, (product, USERS, company), users)
            if grade != NO_GRADE:
                price += band_price(rules, tally, weights, (product, grade, giver), -1.0)
                price += band_price(rules, tally, weights, (product, grade, company), 1.0)
    return price


@inlined
def flow_price(
    rules: Rules, tally: Tally, weights: Weights, flow: Floats, giver: int, taker: int
) -> float:
    """The price of passing `flow`, by product and measure, from one company to another."""
    price = 0.0
    for product in range(flow.shape[0]):
        for measure in range(flow.shape[1]):
            amount = flow[product, measure]
            price += band_price(rules, tally, weights, (product, measure, giver), -amount)
            price += band_price(rules, tally, weights, (product, measure, taker), amount)
    return price
