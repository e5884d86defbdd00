"""Locks, the previous plan and the limit on changes, through `solve` and against brute force."""

from dataclasses import replace

import numpy as np
import pytest

from solver import Shares, read_plan, solve, write_plan
from solver.generator import generate
from solver.workbench import handovers
from tests import brute_force, variants


def uncapped_problem(seed, **overrides):
    return replace(variants.capped_problem(seed, **overrides), max_changes=None)


@pytest.mark.parametrize(
    "build", [variants.locked_problem, variants.capped_problem, uncapped_problem]
)
def test_the_aims_are_met_in_order_rules_then_dispersion_then_fewest_changes(build):
    statuses = set()
    for seed in range(16):
        problem = build(seed, tau=0.5, beta=1)
        result, plans = (
            solve(problem, seed=seed, time_limit=60),
            brute_force.feasible_plans(problem),
        )
        statuses.add(result.status)
        assert result.status == ("optimal" if plans else "infeasible")
        if not plans:
            continue
        assert list(map(tuple, result.plan.companies.tolist())) in plans
        dispersions = [brute_force.dispersion(problem, plan) for plan in plans]
        best = pytest.approx(max(dispersions))
        assert result.dispersion == best
        if problem.previous:
            optimal = [
                plan for plan, value in zip(plans, dispersions, strict=True) if value == best
            ]
            fewest = min(brute_force.changed_points(problem, plan) for plan in optimal)
            assert len({handover.point for handover in handovers(result)}) == fewest
    assert statuses == {"optimal", "infeasible"}


def test_the_papers_method_keeps_the_locks_and_claims_no_more_than_is_true():
    feasible = 0
    for seed in range(12):
        problem = variants.locked_problem(seed, tau=0.5, beta=1)
        result = solve(problem, method="paper", iterations=50, time_limit=60)
        assert not any("lock" in sentence for sentence in result.violations)
        if result.feasible:
            best = brute_force.optimum(problem)
            assert result.dispersion <= best * (1 + 1e-9) <= result.upper_bound * (1 + 2e-9)
            feasible += 1
    assert feasible >= 3


def test_last_years_export_gives_no_change_until_the_shares_move(tmp_path):
    problem = generate(200, 4, seed=3)
    last_year = solve(problem, time_limit=60)
    write_plan(last_year, tmp_path / "plan.csv")
    problem = replace(problem, previous=read_plan(tmp_path / "plan.csv"))
    assert (last_year.status, handovers(solve(problem, seed=9, time_limit=60))) == ("optimal", ())

    shares, shift = problem.shares, np.array([-0.03, 0.03, 0, 0])
    moved = Shares(shares.companies, shares.products, shares.fractions + shift)
    changes = handovers(solve(replace(problem, shares=moved), time_limit=60))
    assert 0 < len({handover.point for handover in changes}) < 40
