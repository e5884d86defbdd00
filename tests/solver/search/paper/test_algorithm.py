import itertools
from dataclasses import replace

import numpy as np
import pytest

from solver import InputError, Lock, PaperSettings, Plan, Points, Problem, Shares
from solver.generator import generate
from solver.matching.record import PlanRecord
from solver.model.result import Bound
from solver.model.settings import Settings
from solver.search.paper import MAX_POINTS, require_supported, search
from solver.search.run import Run
from tests import brute_force

PROBLEM = generate(60, 4, beta=0.3, seed=1)


def searched(problem, *, bound=np.inf, start=None, stop=None, **settings):
    run = Run(problem, Settings(**{"method": "paper", "time_limit": 600} | settings), stop=stop)
    run.tighten(Bound(bound))
    search(run, start)
    return run.result(run.ending())


def record_of(problem, plan):
    names = np.array(problem.shares.companies)[plan.companies].tolist()
    return PlanRecord(problem.points.ids, None, problem.shares.products, tuple(map(tuple, names)))


def test_most_tiny_problems_reach_the_brute_force_optimum_and_none_passes_it():
    reached = []
    for seed in range(40):
        problem = brute_force.tiny_problem(seed)
        optimum, result = brute_force.optimum(problem), searched(problem, iterations=200)
        assert result.feasible == brute_force.is_feasible(problem, result.plan.companies.tolist())
        if optimum is not None:
            reached.append(result.feasible and result.dispersion == pytest.approx(optimum))
    assert len(reached) > 10
    assert np.mean(reached) > 0.9


def test_it_makes_3000_iterations_by_default_and_reports_the_oscillation():
    result = searched(PROBLEM)
    steps = [moment for moment in result.history if moment.fitness is not None]
    assert (result.ending, result.iterations, len(steps)) == ("iterations", 3000, 3001)
    assert steps[0].weights == {"users": 1, "quality": 1, "splits": 1}
    changes = np.diff([moment.weights["users"] for moment in steps])
    assert changes.min() < 0 < changes.max()
    assert set(np.flatnonzero(changes) % 10) == {9}


def test_the_best_feasible_solution_visited_is_returned():
    result = searched(PROBLEM, bound=5.0, iterations=300)
    visited = [moment for moment in result.history if moment.fitness is not None]
    feasible = [moment.fitness for moment in visited if not any(moment.penalties.values())]
    assert result.dispersion == pytest.approx(5.0 * max(feasible))


def test_a_seed_reproduces_its_plan():
    first, again, other = (searched(PROBLEM, seed=seed, iterations=50).plan for seed in (1, 1, 2))
    assert first == again != other


def test_it_stops_on_the_gap_on_time_and_on_request():
    assert searched(PROBLEM, bound=2.0, gap=0.9).ending == "gap"
    assert searched(PROBLEM, time_limit=0.01, iterations=10**9).ending == "time"
    asked = itertools.count()
    stopped = searched(PROBLEM, stop=lambda: next(asked) >= 7)
    assert (stopped.ending, stopped.iterations) == ("request", 7)


def test_a_given_start_is_kept_but_for_the_locks():
    start = Plan(np.zeros((60, 2), dtype=int))
    problem = replace(PROBLEM, locks=[Lock("P3", "Company 2", "product2")])
    plan = searched(problem, start=start, iterations=0).plan
    assert np.argwhere(plan.companies).tolist() == [[2, 1]]


@pytest.mark.parametrize("cap", [0, 5])
def test_the_limit_on_changes_holds_even_from_a_start_beyond_it(cap):
    last_year, other = (searched(PROBLEM, seed=seed, iterations=40).plan for seed in (1, 2))
    problem = replace(PROBLEM, previous=record_of(PROBLEM, last_year), max_changes=cap)
    result = searched(problem, start=other, iterations=200)
    assert result.feasible
    assert brute_force.changed_points(problem, result.plan.companies) <= cap


def test_eight_products_are_balanced():
    assert searched(generate(80, 3, products=8, noise=0.05, tau=0.1), iterations=200).feasible


@pytest.mark.parametrize(
    ("coords", "companies", "bound", "dispersion"),
    [
        ([(0, 0)], "A", np.inf, np.inf),
        ([(0, 0), (3, 4)], "A", 5.0, 5.0),
        ([(0, 0), (3, 4)], "AB", np.inf, np.inf),
        ([(1, 1)] * 2, "AB", np.inf, np.inf),
        ([(1, 1)] * 6, "AB", 0.0, 0.0),
    ],
)
def test_degenerate_problems_are_solved(coords, companies, bound, dispersion):
    shares = Shares(tuple(companies), ("all",), [[1 / len(companies)] * len(companies)])
    result = searched(Problem(Points.at(coords), shares), bound=bound)
    assert (result.status, result.dispersion) == ("optimal", dispersion)


def test_too_many_points_are_refused_with_a_pointer_to_the_default_method():
    require_supported(generate(MAX_POINTS, 3))
    with pytest.raises(InputError, match=r"at most 2,000 points.*default method"):
        require_supported(generate(MAX_POINTS + 1, 3))


def test_the_settings_choose_the_moves():
    only_whole_points = PaperSettings(neighbourhood="A1")
    assert not searched(PROBLEM, paper=only_whole_points, iterations=100).plan.split.any()
