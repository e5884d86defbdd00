"""A greedy first plan: each point goes to the free company that is furthest behind its share."""

import numpy as np

from solver.common.arrays import Floats, Ints
from solver.geometry.graph import Graph
from solver.kernels import inlined, kernel
from solver.model.plan import NOBODY
from solver.search.moves import includes, may_give
from solver.search.tally import Rules, Tally, book, heaviness, tally_of

OPEN = NOBODY
"""In a partial plan: no company yet."""
_HEAVY = 0.25
"""A point is heavy when it has this much of what the smallest company may hold."""


def construct(
    rules: Rules, graph: Graph, rng: np.random.Generator, start: Ints | None = None
) -> Ints:
    """Keeps all that is allowed of `start`, or else of the previous plan."""
    plan = np.array(rules.previous if start is None else start, dtype=np.int16, order="C")
    allowed = np.take_along_axis(rules.allowed, np.maximum(plan, 0), axis=1)
    plan[(plan < 0) | (allowed >> np.arange(plan.shape[1], dtype=np.uint8) & 1 == 0)] = OPEN

    room = np.min(rules.most, axis=1, where=rules.most > 0, initial=np.inf)
    heavy = (rules.amount > _HEAVY * room[rules.measure]).any(axis=(1, 2))
    # Heavy points fit few companies, and crowded ones may find all taken. The rest fit anywhere.
    urgency = np.where(graph.degree >= rules.most.shape[1], graph.degree, 0) + rng.random(len(plan))
    urgency += heavy * len(plan) * (1 + heaviness(rules))
    urgency[(plan != OPEN).any(axis=1) | (rules.allowed == 0).any(axis=1)] += urgency.max()
    tally = tally_of(rules, plan)
    _fill(rules, graph, np.argsort(-urgency), tally, np.zeros(rules.most.shape[1]))
    return tally.company


@kernel
def _fill(rules: Rules, graph: Graph, order: Ints, tally: Tally, cost: Floats) -> None:
    for point in order:
        priced = False
        for product in range(tally.company.shape[1]):
            if tally.company[point, product] == OPEN and includes(rules.collects[point], product):
                if not priced:
                    _price_companies(rules, graph, tally, cost, point)
                    priced = True
                company = tally.company[point, product] = _cheapest(
                    rules, tally, cost, point, product
                )
                book(rules, tally, point, product, company, 1.0)


@inlined
def _price_companies(rules: Rules, graph: Graph, tally: Tally, cost: Floats, point: int) -> None:
    """Below 1 for how full a company is in the point's measures, and 1 for each conflict."""
    _, products, layers = rules.measure.shape
    for company in range(len(cost)):
        filled = 0.0
        for layer in range(layers):
            held, target = 0.0, 1e-300
            for product in range(products):
                if includes(rules.collects[point], product):
                    band = rules.measure[point, product, layer], company
                    held += tally.held[band] + rules.amount[point, product, layer] / 2
                    target += rules.least[band] + rules.most[band]
            filled += held / target
        cost[company] = filled / (1 + filled)
    for edge in range(graph.start[point], graph.start[point + 1]):
        for company in tally.company[graph.neighbour[edge]]:
            if company != OPEN:
                cost[company] += 1


@inlined
def _cheapest(rules: Rules, tally: Tally, cost: Floats, point: int, product: int) -> int:
    """A company that the point has already if there is one, so as not to split it."""
    cheapest, lowest = 0, np.inf
    for company in range(len(cost)):
        price = -1.0 if tally.serves[point, company] else cost[company]
        if price < lowest and may_give(rules, point, 1 << product, company):
            cheapest, lowest = company, price
    return cheapest
