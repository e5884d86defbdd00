"""Tiny problems with locks and a previous plan, for checking against brute force."""

import random
from dataclasses import replace

from solver import Lock
from solver.matching.record import PlanRecord
from tests import brute_force


def with_ids(problem):
    ids = tuple(f"P{point}" for point in range(len(problem.points)))
    return replace(problem, points=replace(problem.points, ids=ids))


def locked_problem(seed, **overrides):
    problem, rng = with_ids(brute_force.tiny_problem(seed, **overrides)), random.Random(-seed)
    ids, shares = problem.points.ids, problem.shares
    locks = []
    for point in rng.sample(ids, rng.randint(1, min(3, len(ids)))):
        some = rng.sample(shares.products, rng.randint(1, len(shares.products)))
        for product in rng.choice([[None], some]):
            locks.append(Lock(point, rng.choice(shares.companies), product))
    return replace(problem, locks=locks)


def capped_problem(seed, **overrides):
    """Last year's plan lacks some points and names a company that has left. A third have locks."""
    build = locked_problem if seed % 3 == 0 else brute_force.tiny_problem
    problem, rng = with_ids(build(seed, **overrides)), random.Random(seed + 0.5)
    shares = problem.shares
    ids = [point for point in problem.points.ids if point == "P0" or rng.random() < 0.9]
    names = [*shares.companies * 6, "Gone"]
    rows = [(shares.companies[0],) * len(shares.products)]
    for _ in ids[1:]:
        main = rng.choice(names)
        rows.append(tuple(rng.choice([main, main, rng.choice(names)]) for _ in shares.products))
    previous = PlanRecord(tuple(ids), None, shares.products, tuple(rows))
    return replace(problem, previous=previous, max_changes=rng.randint(0, 4))
