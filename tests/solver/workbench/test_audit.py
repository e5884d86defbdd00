import random
from dataclasses import replace

import pytest

from solver import InputError, Plan, check
from solver.inputs.sites import merge_sites
from solver.matching.record import PlanRecord
from tests import brute_force, variants


def record(companies, ids="abcdef", products=("cold", "warm")):
    rows = tuple((name.strip(),) * len(products) for name in companies)
    return PlanRecord(tuple(ids), None, products, rows)


@pytest.mark.parametrize(
    ("companies", "status"), [("ABABAB", "optimal"), ("AAABBB", "feasible"), ("AAAAAB", "violated")]
)
def test_a_plan_gets_the_status_it_deserves(problem, companies, status):
    assert check(problem, record(companies)).status == status


def test_optimal_is_said_only_of_plans_that_brute_force_cannot_beat():
    statuses = []
    for seed in range(80):
        problem = (variants.locked_problem if seed % 2 else brute_force.tiny_problem)(seed)
        plans = brute_force.feasible_plans(problem)
        best = max((brute_force.dispersion(problem, plan) for plan in plans), default=None)
        for plan in random.Random(seed).sample(plans, min(4, len(plans))):
            result = check(problem, Plan(plan))
            statuses.append(result.status)
            if result.status == "optimal":
                assert result.dispersion == pytest.approx(best)
    assert set(statuses) == {"optimal", "feasible"}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (record("ABAB", "abcd"), "no row for 2 points: Emden and Fulda"),
        (record("ABABABA", "abcdefg"), "1 row that no point matches: g"),
        (record("ABABAZ"), "names Z, but the shares have only A and B"),
        (record("AB BAB"), "names no company for 1 point: Celle"),
        (record("ABABAB", products=("cold",)), "no column for warm"),
    ],
)
def test_a_plan_must_cover_the_problem(problem, given, message):
    with pytest.raises(InputError, match=message):
        check(problem, given)


def test_a_merged_site_cannot_be_divided(problem):
    merged = replace(problem, points=merge_sites(problem.points, 1.5))
    assert check(merged, record("BBBBBB")).plan == Plan([[1, 1]])
    with pytest.raises(InputError, match="different companies to what was merged"):
        check(merged, record("ABABAB"))
