"""The search's running tallies against a naive recount, after every move."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from solver import Lock, Plan, evaluate
from solver.bounds import quick_bound
from solver.generator import generate
from solver.geometry.graph import close_pairs
from solver.model.plan import record_of
from solver.search.fast.descent import Descent
from solver.search.tally import rules_of


def hard_problem(seed):
    """Too tight to be solved in a few moves, with locks and a previous plan."""
    products = 1 + seed % 3
    problem = generate(24, 4, products=products, quality=seed % 2 == 0, tau=0.0001, sigma=2)
    points, shares = problem.points, problem.shares
    before = Plan(np.random.default_rng(seed).integers(4, size=(24, products)))
    return replace(
        problem,
        locks=[Lock(points.ids[0], shares.companies[1])],
        previous=record_of(points, shares, before),
        max_changes=15,
    )


def recount_near(descent):
    conflicts, near = descent.conflicts, np.zeros_like(descent.conflicts.near)
    for point, (first, last) in enumerate(itertools.pairwise(conflicts.start)):
        for edge in range(first, last):
            for company in set(descent.plan[conflicts.neighbour[edge]]):
                near[point, company] += conflicts.weight[edge]
    return near


@pytest.mark.parametrize("seed", range(6))
def test_tallies_match_a_recount_after_every_move(seed):
    problem = hard_problem(seed)
    graph = close_pairs(problem.points.space, quick_bound(problem).value)
    descent = Descent(rules_of(problem), graph, np.random.default_rng(seed))
    plans = set()
    for _ in range(200):
        descent.advance(1)
        plans.add(descent.plan.tobytes())
        recount = evaluate(problem, Plan(descent.plan))
        assert descent.tally.held == pytest.approx(recount.holdings)
        assert descent.tally.used.tolist() == [recount.split_points, recount.changed_points]
        assert np.array_equal(descent.conflicts.near, recount_near(descent))
        assert set(descent.plan[0]) == {1}
    assert len(plans) > 20


@pytest.mark.parametrize("seed", range(6))
def test_solved_means_that_every_rule_and_the_distance_hold(seed):
    problem = generate(60, 3, products=1 + seed % 3, noise=0.1, seed=seed)
    target = 0.8 * quick_bound(problem).value
    graph = close_pairs(problem.points.space, target)
    descent = Descent(rules_of(problem), graph, np.random.default_rng(seed))
    while not descent.is_over(math.inf):
        recount = evaluate(problem, Plan(descent.plan))
        assert not (recount.feasible and recount.dispersion >= target)
        assert descent.iterations < 20_000
        descent.advance(1)
    recount = evaluate(problem, Plan(descent.plan))
    assert recount.feasible and recount.dispersion >= target
