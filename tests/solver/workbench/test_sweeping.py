import csv
import io
from dataclasses import replace

import pytest

from solver import InputError, Plan, Result, Shares, check, sweep
from solver.model.result import Bound
from solver.workbench import sweep_csv, sweeping
from tests import brute_force


def test_the_table_has_a_row_for_each_value_as_asked(problem):
    uneven = replace(problem, shares=Shares(("A", "B"), ("cold", "warm"), [[0.66, 0.34]] * 2))
    text = sweep_csv(sweep(uneven, "tau", [0.5, 0, 0.1], time_limit=60)).decode("utf-8-sig")
    assert list(csv.reader(io.StringIO(text))) == [
        ["tau", "beta", "sigma", "status", "dispersion", "upper_bound"],
        ["0.5", "0.2", "1", "optimal", "2.0", "2.0"],
        ["0.0", "0.2", "1", "infeasible", "", ""],
        ["0.1", "0.2", "1", "optimal", "1.0", "1.0"],
    ]


def test_every_value_agrees_with_brute_force():
    statuses = set()
    for seed in range(15):
        vary, values = ("tau", [0, 0.25, 0.5, 1]) if seed % 2 else ("sigma", [0, 1, 3])
        for result in sweep(brute_force.tiny_problem(seed), vary, values, time_limit=60):
            best = brute_force.optimum(result.problem)
            assert result.dispersion == (None if best is None else pytest.approx(best))
            statuses.add(result.status)
    assert statuses == {"optimal", "infeasible"}


def test_a_weak_search_cannot_make_a_looser_value_look_worse(problem, turns, monkeypatch):
    clumps = Plan([[point // 3] * 2 for point in range(6)])

    def erratic(variant, settings, **_):
        result = check(variant, turns if variant.tau == 0.2 else clumps)
        return result if variant.tau == 0.3 else replace(result, bound=Bound())

    monkeypatch.setattr(sweeping, "solve_with", erratic)
    results = sweep(problem, "tau", [0.1, 0.2, 0.3, 0.4])
    assert [result.dispersion for result in results] == [2, 2, 2, 2]
    assert [result.status for result in results] == ["optimal", "optimal", "optimal", "feasible"]


def test_a_proof_for_one_value_settles_the_tighter_ones(problem, monkeypatch):
    def proves_one(variant, settings, **_):
        return Result(variant, None, reasons=("Proof.",) if variant.tau == 0.2 else ())

    monkeypatch.setattr(sweeping, "solve_with", proves_one)
    results = sweep(problem, "tau", [0.1, 0.2, 0.3])
    assert [result.status for result in results] == ["infeasible", "infeasible", "unknown"]


def test_progress_comes_after_each_value_and_a_stop_keeps_what_is_done(problem):
    seen = []
    results = sweep(problem, "sigma", range(5), on_progress=seen.append, stop=lambda: len(seen) > 1)
    assert [len(so_far) for so_far in seen] == [1, 2]
    assert results == seen[-1]


@pytest.mark.parametrize(
    ("vary", "values", "message"),
    [
        ("gamma", [1], "tau, beta, sigma, leeway or rho"),
        ("beta", [0.1], "no quality"),
        ("tau", [], "one or more"),
        ("tau", [0.1, 5], "between 0 and 1"),
        ("sigma", [1.5], "whole number"),
        ("sigma", range(201), "limit is 200"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_solve(problem, vary, values, message):
    with pytest.raises(InputError, match=message):
        sweep(problem, vary, values, on_progress=pytest.fail)
