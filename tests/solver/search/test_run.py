"""The stopping rules, on a clock that the test sets."""

from dataclasses import replace

import numpy as np
import pytest

from solver import Points, Problem, Shares
from solver.model.result import Bound
from solver.model.settings import Settings
from solver.search.run import Run

ALTERNATING, HALVES, LOPSIDED = ([[0], [1], [0], [1]], [[0], [0], [1], [1]], [[0], [0], [0], [1]])


class SetRun(Run):
    seconds = 0.0


def four_in_a_row(**settings):
    points = Points.at([(0, 0), (1, 0), (2, 0), (3, 0)])
    problem = Problem(points, Shares(("A", "B"), ("p",), np.full((1, 2), 0.5)))
    run = SetRun(problem, Settings(time_limit=10, **settings))
    run.tighten(Bound(2.5))
    return run


def test_a_feasible_plan_gives_way_only_to_a_more_dispersed_one():
    run, kept = four_in_a_row(), []
    for plan in (LOPSIDED, HALVES, ALTERNATING, HALVES, LOPSIDED):
        run.offer(np.array(plan))
        kept.append(run.dispersion)
    assert kept == [None, 1, 2, 2, 2]


@pytest.mark.parametrize(
    ("settings", "seconds", "ending"),
    [
        ({}, 9.9, None),
        ({}, 10, "time"),
        ({"iterations": 5}, 10, "time"),
        ({"gap": 0.6}, 0, "gap"),
    ],
)
def test_when_a_run_with_a_plan_ends(settings, seconds, ending):
    run = four_in_a_row(**settings)
    run.offer(np.array(HALVES))
    run.seconds = seconds
    assert run.ending() == ending


@pytest.mark.parametrize("plan_first", [True, False])
def test_a_plan_that_beats_a_bound_discredits_all_of_its_kind(plan_first):
    run = four_in_a_row()
    steps = [lambda: run.offer(np.array(ALTERNATING)), lambda: run.tighten(Bound(1, "exact"))]
    for step in steps if plan_first else reversed(steps):
        step()
    run.tighten(Bound(2, "exact"))
    result = run.result("time")
    assert (result.status, result.upper_bound) == ("feasible", 2.5)
    assert replace(result, bound=Bound(1, "exact")).status == "feasible"


@pytest.mark.parametrize("plan_first", [True, False])
def test_a_plan_outranks_a_proof_that_there_is_none(plan_first):
    run = four_in_a_row()
    steps = [lambda: run.offer(np.array(HALVES)), lambda: run.refute("No plan exists.")]
    for step in steps if plan_first else reversed(steps):
        step()
    assert (run.result("time").status, run.reasons) == ("feasible", ())


def test_a_run_without_a_feasible_plan_leaves_time_for_suggestions():
    run = four_in_a_row()
    run.offer(np.array(LOPSIDED))
    run.seconds = 6.9
    assert run.ending() is None
    run.seconds = 7.1
    assert run.ending() == "time"


@pytest.mark.parametrize(("iterations", "is_cut_short"), [(None, True), (500, False)])
def test_only_the_time_limit_cuts_a_repeatable_run_short(iterations, is_cut_short):
    run = four_in_a_row(iterations=iterations)
    with run.within(0.2):
        run.seconds = 3
        assert run.interrupted() == is_cut_short
        run.seconds = 10
        assert run.interrupted()


def test_the_iterations_expected_leave_time_for_suggestions():
    run = four_in_a_row()
    run.count_iterations(999)
    run.seconds = 2
    assert run.iterations_expected() == pytest.approx(4000)
    run.offer(LOPSIDED)
    assert run.iterations_expected() == pytest.approx(2500)
