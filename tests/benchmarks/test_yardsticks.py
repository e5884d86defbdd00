"""The benchmarks' own arithmetic. A wrong peer model or yardstick would publish a wrong figure."""

import itertools
import math

import pytest

from benchmarks import record
from benchmarks.cp_sat import clique_cover, plan_reaching
from benchmarks.experiments import Instance, Outcome, paired_test
from benchmarks.measuring import seconds_to_reach
from benchmarks.published import Published, read_table
from benchmarks.race import Race
from solver import Plan, Points, Problem, Result, Shares, evaluate
from solver.bounds import quick_bound
from solver.generator import generate
from solver.model.result import Progress
from tests import brute_force

EVEN = Shares(("A", "B"), ("all",), [[0.5, 0.5]])
ON_A_LINE = Problem(Points.at([(0, 0), (1, 0), (2, 0), (3, 0)]), EVEN)
ALTERNATING, HALVES, ALL_TO_A = (
    Plan([[company] for company in row]) for row in ([0, 1, 0, 1], [0, 0, 1, 1], [0] * 4)
)


def result_with(plan, *dispersions):
    """Each dispersion was reached one second after the one before."""
    history = [Progress(t, 0, "searching", d, math.inf) for t, d in enumerate(dispersions, start=1)]
    return Result(ON_A_LINE, evaluate(ON_A_LINE, plan), history=tuple(history))


def test_the_cliques_hold_exactly_the_pairs_that_are_too_close():
    problem = generate(80, 4)
    pairs = itertools.combinations(range(80), 2)
    close = {pair for pair in pairs if brute_force.distance(problem.points, *pair) < 2}
    cliques = clique_cover(problem, 2)
    assert {pair for c in cliques for pair in itertools.combinations(sorted(c), 2)} == close


@pytest.mark.parametrize("seed", range(3))
def test_the_cp_sat_model_reaches_the_brute_force_optimum_and_no_more(seed):
    problem = generate(7, 2, tau=0.15, beta=1, sigma=seed, seed=seed)
    optimum = brute_force.optimum(problem)
    plan, _ = plan_reaching(problem, optimum, seed, cap=30)
    assert brute_force.is_feasible(problem, plan.companies.tolist())
    assert brute_force.dispersion(problem, plan.companies.tolist()) == pytest.approx(optimum)
    assert plan_reaching(problem, optimum * 1.000001, seed, cap=30)[0] is None


def test_the_time_to_a_value_is_the_first_moment_that_held_it():
    result = result_with(ALTERNATING, None, 1.0, 1.0, 2.0)
    assert [seconds_to_reach(result, value) for value in (0.5, 1, 2, 3)] == [2, 2, 4, math.inf]


def test_a_race_is_judged_on_the_evaluated_plans():
    lost = Race(result_with(HALVES, 1.0), ALTERNATING, peer_seconds=9)
    won = Race(result_with(ALTERNATING, 1.0, 2.0), HALVES, peer_seconds=9)
    assert (lost.peer_is_better, lost.peer_is_worse, lost.our_seconds) == (True, False, math.inf)
    assert (won.peer_is_better, won.peer_is_worse, won.our_seconds) == (False, True, 1)
    assert Race(won.ours, ALL_TO_A, peer_seconds=9).peer_dispersion is None


def test_a_published_instance_has_the_optimum_that_was_proven_for_it():
    """The crowding bound meets their value, which it would not on any other points."""
    problem = Published("weee-1600-29-075-8", 0.01, 1.03645, is_proven=True).problem()
    assert quick_bound(problem).value == pytest.approx(1.03645, abs=5e-6)


@pytest.mark.parametrize(
    ("ours", "theirs", "lead"),
    [
        (1.036446, 1.03645, 0),
        (1.0365, 1.03645, 1),
        (1.0364, 1.03645, -1),
        (1, None, 1),
        (None, 1, -1),
    ],
)
def test_the_record_is_judged_to_its_six_digits(ours, theirs, lead):
    assert record.Outcome(Published("", 0, theirs, False), ours, 0, False, 0).lead == lead


def test_the_paired_test_counts_instances_and_gives_the_exact_p():
    """Six wins of six: p = 2 / 2**6. The last two instances are ties."""
    pairs = [(9, 8), (9, 7), (9, 6), (9, 5), (9, 4), (9, None), (9, 9), (None, None)]
    instances = [
        Instance(100, "", {"new": [Outcome(new, 10)], "old": [Outcome(old, 10)]})
        for new, old in pairs
    ]
    assert paired_test(instances, "new", "old") == (6, 0, 2, "0.031")


def test_a_published_run_with_an_imbalance_has_no_plan(tmp_path):
    table = tmp_path / "table.dat"
    table.write_text(
        "instance instanceType alpha disp dispReal bal ub feasible\n"
        "weee-9-2-025-1 weee 0.01 7 0.5 0 7 1\n"
        "weee-9-2-025-2 weee 0.01 7 0.5 3.2 7 1\n"
    )
    assert [run[2:] for run in read_table(table)] == [(0.5, True), (None, False)]
