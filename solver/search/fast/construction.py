"""A greedy first plan: each point goes to the free company that is furthest behind its share."""

import numpy as np

from solver.common.arrays import Floats, Ints
from solver.geometry.graph import Graph
from solver.inputs.locks import FREE
from solver.kernels import index, inlined, kernel
from solver.model.bands import USERS
from solver.search.tally import NO_GRADE, Rules

OPEN = -1
_HEAVY = 0.25
"""A point is heavy when it has this much of the users that the smallest company may hold."""


def construct(
    rules: Rules, graph: Graph, rng: np.random.Generator, start: Ints | None = None
) -> Ints:
    """Keeps all of `start`, or else of the previous plan, that locks and shares allow."""
    plan = np.array(rules.previous if start is None else start, dtype=np.int16, order="C")
    products, measures, companies = rules.least.shape
    plan[(plan < 0) | ~rules.has_share[np.arange(products), np.maximum(plan, 0)]] = OPEN
    np.copyto(plan, rules.locked, where=rules.locked != FREE)

    target = (rules.least + rules.most).sum(axis=0) / 2 + 1e-9
    room = rules.most[:, USERS][rules.has_share].min()
    # Heavy points fit few companies, and crowded ones may find all taken. The rest fit anywhere.
    urgency = np.where(graph.degree >= companies, graph.degree, 0) + rng.random(len(plan))
    urgency += (rules.users > _HEAVY * room) * (len(plan) + rules.users)
    urgency[(plan != OPEN).all(axis=1)] = np.inf
    held = np.zeros((measures, companies))
    _fill(rules, graph, np.argsort(-urgency), plan, target, held, np.zeros(companies))
    return plan


@kernel
def _fill(
    rules: Rules, graph: Graph, order: Ints, plan: Ints, target: Floats, held: Floats, cost: Floats
) -> None:
    for point in order:
        _price_companies(rules, graph, plan, target, held, cost, point)
        for product in range(plan.shape[1]):
            if plan[point, product] == OPEN:
                plan[point, product] = _cheapest(rules, plan, cost, point, product)
            company = plan[point, product]
            held[USERS, company] += rules.users[point]
            held[rules.grade[point], company] += rules.grade[point] != NO_GRADE


@inlined
def _price_companies(
    rules: Rules, graph: Graph, plan: Ints, target: Floats, held: Floats, cost: Floats, point: int
) -> None:
    products, grade = plan.shape[1], rules.grade[point]
    for company in range(len(cost)):
        filled = (held[USERS, company] + products * rules.users[point] / 2) / target[USERS, company]
        filled += held[grade, company] / target[grade, company]
        cost[company] = filled / (1 + filled)
    for edge in range(graph.start[point], graph.start[point + 1]):
        for product in range(products):
            company = plan[graph.neighbour[edge], product]
            if company != OPEN:
                cost[company] += 1


@inlined
def _cheapest(rules: Rules, plan: Ints, cost: Floats, point: int, product: int) -> int:
    """A company that the point has already if there is one, so as not to split it."""
    for other in range(plan.shape[1]):
        holder = index(plan[point, other])
        if holder != OPEN and rules.has_share[product, holder]:
            return holder
    cheapest = OPEN
    for company in range(len(cost)):
        if rules.has_share[product, company] and (
            cheapest == OPEN or cost[company] < cost[cheapest]
        ):
            cheapest = company
    return cheapest
