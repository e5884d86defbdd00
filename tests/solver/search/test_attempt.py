"""The running tallies of the construction and the tabu search, against a naive recount."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from solver import Lock, Plan, Points, Problem, Shares, evaluate, solve
from solver.bounds import quick_bound
from solver.generator import generate
from solver.geometry.graph import close_pairs
from solver.model.plan import record_of
from solver.search.attempt import Attempt, any_plan
from solver.search.construction import Construction
from solver.search.randomness import new_stream
from solver.search.tabu import TabuSearch
from solver.search.tally import SPLITS, rules_of


def hard_problem(seed):
    """Too tight to be solved in a few moves, with a lock, regions, and gaps in one product."""
    products, rng = 1 + seed % 3, np.random.default_rng(seed)
    problem = generate(24, 4, products=products, quality=seed % 2 == 0, tau=0.0001, sigma=2)
    tonnes = np.where(np.arange(24) % 5 == 3, np.nan, rng.random(24))
    points = replace(problem.points, amounts={"product1": tonnes}, regions=tuple("NSW" * 8))
    locks = [Lock(points.ids[0], problem.shares.companies[1])]
    return replace(problem, points=points, locks=locks, rho=0.1)


def recount_near(conflicts, plan):
    near = np.zeros_like(conflicts.near)
    for point, (first, last) in enumerate(itertools.pairwise(conflicts.start)):
        for other in conflicts.neighbour[first:last]:
            for company in set(plan[other]) - {-1}:
                near[point, company] += conflicts.weight[other]
    return near


@pytest.mark.parametrize("seed", range(6))
def test_the_tabu_search_matches_a_recount_after_every_move(seed):
    problem, rng = hard_problem(seed), np.random.default_rng(seed)
    before = any_plan(rules_of(problem), rng)
    previous = record_of(problem.points, problem.shares, Plan(before))
    problem = replace(problem, previous=previous, max_changes=15)
    graph = close_pairs(problem.points.space, 0.9 * quick_bound(problem).value)
    search, stream = TabuSearch(rules_of(problem), graph, before, np.ones(24)), new_stream(rng)
    tally, plans = search.tally, set()
    for _ in range(150):
        search.advance(stream, 1)
        plans.add(tally.company.tobytes())
        recount = evaluate(problem, Plan(tally.company))
        assert tally.held == pytest.approx(recount.holdings)
        assert tally.used.tolist() == [recount.split_points, recount.changed_points]
        assert np.array_equal(search.conflicts.near, recount_near(search.conflicts, tally.company))
        assert {broken.rule for broken in recount.violations}.isdisjoint({"locks", "collection"})
    assert len(plans) > 10


@pytest.mark.parametrize("anneals", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_the_construction_matches_a_recount_and_has_no_conflict_after_any_insertion(seed, anneals):
    problem, rng = hard_problem(seed), np.random.default_rng(seed)
    rules, target = rules_of(problem), quick_bound(problem).value
    construction = Construction(rules, close_pairs(problem.points.space, target), rng)
    tally, queue, stream = construction.tally, construction.state.unassigned, new_stream(rng)
    for step in range(300):
        if anneals and step == 100:
            construction.anneal(200)
        construction.advance(stream, 2)
        recount = evaluate(problem, Plan(tally.company))
        assert tally.held == pytest.approx(recount.holdings)
        assert tally.used[SPLITS] == recount.split_points
        assert recount.dispersion >= target
        unserved = np.flatnonzero((problem.collected & (tally.company < 0)).any(axis=1))
        assert sorted(queue.heap[: construction.unassigned]) == unserved.tolist()
    assert len(unserved) < 12


@pytest.mark.parametrize("seed", range(6))
def test_solved_means_that_every_rule_and_the_distance_hold(seed):
    problem = generate(60, 3, products=1 + seed % 3, noise=0.1, seed=seed)
    target = 0.8 * quick_bound(problem).value
    graph = close_pairs(problem.points.space, target)
    attempt = Attempt(rules_of(problem), graph, np.random.default_rng(seed), 20_000)
    assert attempt.run(lambda: 1)
    recount = evaluate(problem, Plan(attempt.plan))
    assert recount.feasible and recount.dispersion >= target


SQUARES = list(itertools.product(range(30), repeat=2))
TRIANGLES = [(x + y % 2 / 2, y * 0.75**0.5) for x, y in SQUARES]


@pytest.mark.parametrize(
    ("coords", "companies", "optimum"),
    [
        ([(x, 0) for x in range(2000)], 10, 10),
        (SQUARES, 6, 5**0.5),
        (SQUARES, 13, 13**0.5),
        (TRIANGLES, 7, 7**0.5),
    ],
    ids=["a row", "squares and a spare company", "squares", "triangles"],
)
def test_a_lattice_gets_its_known_pattern(coords, companies, optimum):
    points = Points.at(coords, users=np.random.default_rng(0).integers(1, 5, len(coords)))
    shares = Shares([*map(str, range(companies))], "pq", np.full((2, companies), 1 / companies))
    result = solve(
        Problem(points, shares, tau=0.2), time_limit=120, iterations=50_000, spread=False
    )
    assert result.feasible and result.dispersion == pytest.approx(optimum)


def test_a_leader_that_needs_half_a_chessboard_gets_one_colour():
    points = Points.at(np.random.default_rng(0).permutation(np.indices((8, 8)).reshape(2, -1).T))
    problem = Problem(points, Shares("ABCDE", "p", [[0.125, 0.5, 0.125, 0.125, 0.125]]), tau=0.01)
    attempt = Attempt(
        rules_of(problem), close_pairs(points.space, 1.1), np.random.default_rng(0), 20_000
    )
    assert attempt.run(lambda: 512)
    assert len(set(points.coords[attempt.plan[:, 0] == 1].sum(axis=1) % 2)) == 1


def test_the_few_splits_go_to_the_points_that_fit_the_gap():
    """Of 100 users, A has 15 more for one product than for the other: 10 + 5, but not 20."""
    users = [20, 10, 7, 5, *[1] * 58]
    points = Points.at([(x, 0) for x in range(len(users))], users=users)
    problem = Problem(points, Shares("AB", "pq", [[0.6, 0.4], [0.45, 0.55]]), tau=0, sigma=2)
    attempt = Attempt(
        rules_of(problem), close_pairs(points.space, 0), np.random.default_rng(0), 50_000
    )
    assert attempt.run(lambda: 512)
    assert Plan(attempt.plan).split.tolist().count(True) == 2


def test_a_change_penalty_reaches_the_target_with_under_half_the_changes():
    problem = generate(1500, 8, products=1, quality=False, skew=1, tau=0.02)
    last_year = solve(problem, iterations=5000, spread=False, time_limit=60)
    fractions = problem.shares.fractions + np.array([0.02, -0.02, 0, 0, 0, 0, 0, 0])
    problem = replace(
        problem,
        shares=replace(problem.shares, fractions=fractions),
        previous=record_of(problem.points, problem.shares, last_year.plan),
    )
    graph = close_pairs(problem.points.space, 0.9 * last_year.dispersion)

    def changes(change_penalty):
        attempt = Attempt(
            rules_of(problem),
            graph,
            np.random.default_rng(0),
            20_000,
            change_penalty=change_penalty,
        )
        assert attempt.run(lambda: 512)
        judged = evaluate(problem, Plan(attempt.plan))
        assert judged.feasible
        return judged.changed_points

    assert 2 * changes(change_penalty=16) < changes(change_penalty=0)


def test_a_poor_previous_plan_does_not_cost_the_optimum():
    problem = generate(800, 17, products=1, quality=False)
    poor = Plan(any_plan(rules_of(problem), np.random.default_rng(0)))
    bound_to_it = replace(problem, previous=record_of(problem.points, problem.shares, poor))
    free, bound = (solve(one, time_limit=60, spread=False) for one in (problem, bound_to_it))
    assert free.status == bound.status == "optimal"
    assert bound.dispersion == pytest.approx(free.dispersion)


def test_annealing_packs_a_leader_more_tightly_than_sweeps_alone():
    """The leader cannot reach its share, so what it holds in the end measures the packing."""
    rng = np.random.default_rng(0)
    points = Points.at(rng.random((600, 2)), users=rng.integers(1000, 4000, 600))
    shares = Shares([*map(str, range(21))], "p", [[0.3, *[0.035] * 20]])
    rules, graph = rules_of(Problem(points, shares, tau=0.2)), close_pairs(points.space, 0.1)

    def held_by_leader(annealed_insertions):
        construction, stream = Construction(rules, graph, rng), new_stream(rng)
        construction.advance(stream, 8000)
        construction.anneal(annealed_insertions)
        for _ in range(60):
            construction.advance(stream, 8000)
        assert not (construction.unassigned or construction.annealing_left)
        return construction.tally.held[0, 0]

    assert held_by_leader(400_000) > 1.01 * held_by_leader(0)
