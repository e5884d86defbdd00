"""The compiled scan against a naive enumeration, which scores each neighbour from scratch."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from solver import Lock, Points, Problem, Shares, evaluate
from solver.generator import generate
from solver.matching.record import PlanRecord
from solver.model.plan import Plan
from solver.model.result import Bound
from solver.search.paper.fitness import ByRule, Score
from solver.search.paper.neighbourhoods import Kinds, kinds_of_move
from solver.search.paper.solution import Solution
from solver.search.paper.start import initial_plan
from solver.search.paper.tabu import empty_tabu_list, make_tabu
from tests import brute_force

BOUND = 6.0


def small_problem(seed):
    """On a grid, for ties. Some have a zero share, locks, or a limit on changed points."""
    rng = np.random.default_rng(seed)
    count, companies, products = 8, 3 + seed % 2, 1 + seed % 3
    drawn = generate(count, companies, products=products, quality=seed % 5 > 0, seed=seed)
    points = replace(drawn.points, coords=drawn.points.coords.round())
    fractions = drawn.shares.fractions.copy()
    if seed % 4 == 1:
        fractions[0] = np.r_[0, fractions[0, 1:] / fractions[0, 1:].sum()]
    shares = replace(drawn.shares, fractions=fractions)
    problem = Problem(points, shares, tau=0.3, beta=0.8, sigma=seed % 3)
    if seed % 4 == 2:
        locks = Lock("P1", "Company 1"), Lock("P2", "Company 2", "product1")
        return replace(problem, locks=locks)
    if seed % 4 == 3:
        rows = tuple((str(name),) * products for name in rng.choice(shares.companies, count))
        previous = PlanRecord(points.ids, None, shares.products, rows)
        return replace(problem, previous=previous, max_changes=3)
    return problem


def naive_score(problem, plan):
    excess = {"tau": 0, "beta": 0}
    for measure in problem.measures:
        for company in np.flatnonzero(measure.target):
            held = measure.amounts @ (plan[measure.points, measure.product] == company)
            outside = max(measure.least[company] - held, 0) + max(held - measure.most[company], 0)
            excess[measure.tolerance] += outside / measure.target[company]
    rows = plan.tolist()
    surplus = max(sum(len(set(row)) > 1 for row in rows) - problem.sigma, 0)
    dispersion = min(brute_force.dispersion(problem, rows) / BOUND, 1)
    return Score(dispersion, ByRule(*excess.values(), surplus / max(problem.sigma, 1)))


def naive_neighbours(problem, plan, kinds):
    """Each neighbour, and the attribute that would make it tabu."""
    points, products = map(range, plan.shape)
    columns = [list(products)] * kinds.a1 + [[product] for product in products] * kinds.a2
    companies = range(len(problem.shares.companies))
    for point, given, company in itertools.product(points, columns, companies):
        neighbour = plan.copy()
        neighbour[point, given] = company
        yield neighbour, (point, company)
    if kinds.b:
        for pair, product in itertools.product(itertools.combinations(points, 2), products):
            neighbour = plan.copy()
            neighbour[pair, product] = plan[pair[::-1], product]
            yield neighbour, frozenset(pair)


def attributes_of_step(before, after):
    changed = np.argwhere(before != after).tolist()
    points = frozenset(point for point, _ in changed)
    return [points] if len(points) == 2 else [(i, int(before[i, p])) for i, p in changed]


def keeps_hard_rules(problem, plan):
    cap = problem.max_changes
    return (
        ((problem.locked < 0) | (problem.locked == plan)).all()
        and problem.shares.fractions[range(plan.shape[1]), plan].all()
        and (cap is None or brute_force.changed_points(problem, plan) <= cap)
    )


@pytest.mark.parametrize("neighbourhood", ["A1", "A2", "B", "C1", "C2"])
@pytest.mark.parametrize("seed", range(12))
def test_every_step_goes_to_the_best_admissible_neighbour(neighbourhood, seed):
    problem, rng = small_problem(seed), np.random.default_rng(seed)
    current = Solution(problem, initial_plan(problem, Bound(BOUND), None, rng), Bound(BOUND))
    tabu, naive_tabu, best = empty_tabu_list(problem), {}, current.score

    for iteration in range(1, 13):
        before, kinds = current.plan.copy(), kinds_of_move(neighbourhood, iteration)
        weights = ByRule(*(10 ** rng.uniform(-2, 1, 3)).tolist())
        admissible = {}
        for neighbour, attribute in naive_neighbours(problem, before, kinds):
            if (neighbour != before).any() and keeps_hard_rules(problem, neighbour):
                fitness = naive_score(problem, neighbour).fitness(weights)
                aspires = fitness > best.fitness(weights) + 1e-9
                if naive_tabu.get(attribute, 0) < iteration or aspires:
                    admissible[neighbour.tobytes()] = fitness

        move = current.best_move(kinds, weights, tabu, iteration, best, rng)

        assert (move is None) == (not admissible)
        if move is not None:
            make_tabu(tabu, move, current.plan, until=iteration + 4)
            current.make(move)
            naive_tabu |= dict.fromkeys(attributes_of_step(before, current.plan), iteration + 4)
            assert admissible[current.plan.tobytes()] == pytest.approx(max(admissible.values()))
            assert current.score.fitness(weights) == pytest.approx(max(admissible.values()))
            best = current.score if current.score.improves_on(best) else best


def test_the_penalties_add_up_to_the_infeasibility_that_users_see():
    problem = generate(40, 4, sigma=2, seed=1)
    plan = np.random.default_rng(1).integers(4, size=(40, 2))
    penalties = Solution(problem, plan, Bound(1.0)).score.penalties
    assert all(penalties)
    assert sum(penalties) == pytest.approx(evaluate(problem, Plan(plan)).infeasibility)


def test_c1_takes_a2_a1_and_b_in_turn():
    turns = [kinds_of_move("C1", iteration) for iteration in (1, 2, 3, 4)]
    assert turns == [Kinds(a2=True), Kinds(a1=True), Kinds(b=True), Kinds(a2=True)]


@pytest.mark.parametrize(("best", "allowed"), [(0.89, True), (0.9, False), (0.91, False)])
def test_a_tabu_move_is_made_only_if_fitter_than_the_best_solution(best, allowed):
    """Points at 0, 1 and 10: giving the first to B lifts the dispersion from 1 to 9, since A then
    holds the other two. Every move is tabu."""
    points = Points.at([(0, 0), (1, 0), (10, 0)])
    shares = Shares(("A", "B"), ("all",), [[0.5, 0.5]])
    problem = Problem(points, shares, tau=1, locks=[Lock("row-2", "A")])
    current = Solution(problem, np.zeros((3, 1), dtype=int), Bound(10.0))
    tabu = empty_tabu_list(problem)
    tabu.returning[:] = 1
    incumbent, weights = Score(best, ByRule(0.0, 0.0, 0.0)), ByRule(1.0, 1.0, 1.0)

    move = current.best_move(Kinds(a1=True), weights, tabu, 1, incumbent, np.random.default_rng(0))

    assert (move is not None) == allowed
    if allowed:
        current.make(move)
        assert current.plan.tolist() == [[1], [0], [0]]
        assert math.isclose(current.score.dispersion, 0.9)
