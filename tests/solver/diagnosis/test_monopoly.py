import math
from collections import Counter
from itertools import combinations

import numpy as np
import pytest

from solver.diagnosis.monopoly import (
    by_chance,
    dominated_spots,
    random_plans,
    same_company_distances,
)
from solver.generator import generate
from solver.inputs.points import Points
from solver.model.evaluation import evaluate
from solver.model.plan import Plan


def random_case(seed, points=40, companies=5):
    rng = np.random.default_rng(seed)
    table = np.repeat(rng.integers(companies, size=(points, 1)), 2, axis=1)
    table[: points // 5, 1] = rng.integers(companies, size=points // 5)
    return generate(points, companies, seed=seed), Plan(table)


def naive_spots(points, plan):
    serving = [set(row) for row in plan.companies.tolist()]
    spots = []
    for centre in range(len(points)):
        locality = sorted(range(len(points)), key=lambda other: points.distance(centre, other))[:5]
        tally = Counter(company for point in locality for company in serving[point])
        company = min(tally, key=lambda company: (-tally[company], company))
        if tally[company] >= 3:
            spot = {(company, point) for point in locality if company in serving[point]}
            touching = [other for other in spots if other & spot]
            spots = [other for other in spots if not other & spot] + [spot.union(*touching)]
    return {frozenset(spot) for spot in spots}


@pytest.mark.parametrize("seed", range(12))
def test_spots_agree_with_a_naive_search(seed):
    problem, plan = random_case(seed)
    spots = dominated_spots(evaluate(problem, plan))
    found = {frozenset((spot.company, point) for point in spot.points) for spot in spots}
    assert found == naive_spots(problem.points, plan)
    users = [problem.points.users[list(spot.points)].sum() for spot in spots]
    assert [spot.users for spot in spots] == sorted(users, reverse=True)


def test_a_plan_without_a_local_majority_has_no_spots():
    assert dominated_spots(evaluate(generate(6, 6, products=1), Plan(np.arange(6)[:, None]))) == ()


@pytest.mark.parametrize("seed", range(5))
def test_distances_agree_with_all_pairs(seed):
    rng = np.random.default_rng(seed)
    points = Points.at(rng.uniform(-80, 80, (15, 2)), geographic=True)
    _, plan = random_case(seed, points=15, companies=8)
    expected = [math.inf] * 15
    for a, b in combinations(range(15), 2):
        if set(plan.companies[a]) & set(plan.companies[b]):
            for point in (a, b):
                expected[point] = min(expected[point], points.distance(a, b))
    assert same_company_distances(points, plan) == pytest.approx(expected)


def test_a_random_plan_deals_out_the_same_assignments():
    _, plan = random_case(0)
    drawn = next(random_plans(plan))
    assert drawn != plan
    assert sorted(drawn.companies.tolist()) == sorted(plan.companies.tolist())


def test_chance_matches_the_binomial_figures_for_four_equal_companies():
    points, plan = generate(2000, 4).points, Plan(np.arange(2000)[:, None] % 4)
    three_of_five = sum(math.comb(5, k) * 0.25**k * 0.75 ** (5 - k) for k in (3, 4, 5))
    chance = by_chance(points, plan)
    assert chance.neighbour_clash == pytest.approx(0.25, abs=0.02)
    assert chance.local_majority == pytest.approx(4 * three_of_five, abs=0.02)
    assert by_chance(points, plan) == chance
