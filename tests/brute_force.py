"""An independent judge for tiny problems: exact fractions, haversine, and every plan in turn."""

import itertools
import math
import random
from fractions import Fraction

import numpy as np

from solver import Points, Problem, Shares


def tiny_problem(seed, **overrides):
    """Rich in tied distances, zero shares, zero users and limits that are met exactly."""
    rng = random.Random(seed)
    products, companies = rng.choice(
        [(1, 1), (1, 2), (1, 3), (1, 4), (2, 2), (2, 2), (2, 3), (3, 2)]
    )
    most = int(math.log(20_000) / math.log(max(2, companies**products)))
    count = rng.randint(max(1, min(most, 8) - 2), min(most, 8))
    geographic = rng.random() < 0.3
    if geographic:
        coords = [(rng.uniform(-80, 80), rng.uniform(-180, 180)) for _ in range(count)]
    elif rng.random() < 0.5:
        coords = [(rng.randint(0, 3), rng.randint(0, 3)) for _ in range(count)]
    else:
        coords = [(rng.random(), rng.random()) for _ in range(count)]
    points = Points.at(
        coords,
        geographic=geographic,
        users=[rng.choice([0, 1, 1, 2, 2, 3, 4]) * (0.1 if seed % 7 == 0 else 1) for _ in coords],
        quality=[rng.choice([1, 1, 1, 2]) for _ in coords] if rng.random() < 0.4 else None,
    )
    parts = np.array(
        [[rng.choice([0, 1, 2, 2, 3]) for _ in range(companies)] for _ in range(products)]
    )
    parts[parts.sum(axis=1) == 0] = 1
    shares = Shares(
        tuple("ABCD"[:companies]),
        tuple(f"p{product}" for product in range(products)),
        parts / parts.sum(axis=1, keepdims=True),
    )
    settings = {
        "tau": rng.choice([0, 0.1, 0.25, 0.5, 0.5, 1]),
        "beta": rng.choice([0.25, 0.5, 1, 1]),
        "sigma": rng.randint(0, count),
    }
    return Problem(points, shares, **settings | overrides)


def distance(points, first, second):
    if not points.geographic:
        return math.dist(points.coords[first], points.coords[second])
    (lat1, lon1), (lat2, lon2) = np.radians(points.coords[[first, second]])
    haversine = (
        math.sin((lat2 - lat1) / 2) ** 2
        + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    )
    return 2 * 6371.0088 * math.asin(math.sqrt(haversine))


def dispersion(problem, plan):
    pairs = itertools.combinations(range(len(plan)), 2)
    shared = [(i, j) for i, j in pairs if set(plan[i]) & set(plan[j])]
    return min((distance(problem.points, i, j) for i, j in shared), default=math.inf)


def changed_points(problem, plan):
    before = dict(zip(problem.previous.ids, problem.previous.companies, strict=True))
    after = [tuple(problem.shares.companies[company] for company in row) for row in plan]
    return sum(before.get(i, row) != row for i, row in zip(problem.points.ids, after, strict=True))


def is_feasible(problem, plan):
    columns = zip(*plan, strict=True)
    return _keeps_budgets(problem, plan) and all(
        _column_test(problem, product)(column) for product, column in enumerate(columns)
    )


def feasible_plans(problem):
    every_column = list(
        itertools.product(range(len(problem.shares.companies)), repeat=len(problem.points))
    )
    columns = [
        list(filter(_column_test(problem, product), every_column))
        for product in range(len(problem.shares.products))
    ]
    plans = (list(zip(*chosen, strict=True)) for chosen in itertools.product(*columns))
    return [plan for plan in plans if _keeps_budgets(problem, plan)]


def optimum(problem):
    """The best dispersion, or None if no plan is feasible."""
    return max((dispersion(problem, plan) for plan in feasible_plans(problem)), default=None)


def _exact(value):
    return Fraction(float(value)).limit_denominator(100_000)


def _keeps_budgets(problem, plan):
    if problem.max_changes is not None and changed_points(problem, plan) > problem.max_changes:
        return False
    return sum(len(set(row)) > 1 for row in plan) <= problem.sigma


def _column_test(problem, product):
    """A test of one product's companies against the bands, the zero shares and the locks."""
    points, names = problem.points, problem.shares
    shares = [_exact(share) for share in names.fractions[product]]
    users = [_exact(amount) for amount in points.users]
    scale = math.lcm(*(amount.denominator for amount in users))
    measures = [([int(amount * scale) for amount in users], _exact(problem.tau))]
    if points.quality is not None:
        measures += [
            ([int(q == g) for q in points.quality], _exact(problem.beta)) for g in (1, 2, 3)
        ]
    bands = [
        (
            amounts,
            company,
            math.ceil((1 - tolerance) * target),
            math.floor((1 + tolerance) * target),
        )
        for amounts, tolerance in measures
        for company, target in enumerate(share * sum(amounts) for share in shares)
    ]
    locks = [
        (points.ids.index(lock.point), names.companies.index(lock.company))
        for lock in problem.locks
        if lock.product in (None, names.products[product])
    ]

    def passes(column):
        return (
            all(column[point] == company for point, company in locks)
            and all(
                low <= sum(a for a, k in zip(amounts, column, strict=True) if k == company) <= high
                for amounts, company, low, high in bands
            )
            and all(shares[company] for company in column)
        )

    return passes
