from dataclasses import replace

import pytest

from sample_data import SAMPLES
from solver import solve

BY_KEY = {sample.key: sample for sample in SAMPLES}


@pytest.mark.parametrize("key", BY_KEY)
def test_each_sample_has_a_plan_at_its_default_settings(key):
    problem = BY_KEY[key].problem()

    assert f"{len(problem.points):,} " in BY_KEY[key].title
    assert solve(problem, gap=1, spread=False).feasible


def test_the_default_sample_is_proven_in_few_iterations_and_needs_splits():
    problem = SAMPLES[0].problem()

    result = solve(problem, iterations=50_000, spread=False)

    assert result.status == "optimal"
    assert result.evaluation.split_points > 0
    assert solve(replace(problem, sigma=0), time_limit=0.1).status == "infeasible"


@pytest.mark.parametrize(
    ("key", "towns", "districts"),
    [
        ("germany", {"Hamburg", "Berlin", "Fürth", "Potsdam"}, {"Wandsbek", "Neukölln", "Nippes"}),
        ("germany_large", {"Hamburg", "Gelsenkirchen"}, {"Bergedorf", "Spandau", "Vegesack"}),
        ("spain", {"Madrid", "Barcelona", "Badalona"}, {"Eixample", "Carabanchel", "Delicias"}),
    ],
)
def test_cities_are_not_counted_again_by_district(key, towns, districts):
    names = set(BY_KEY[key].problem().points.names)

    assert towns <= names
    assert districts.isdisjoint(names)
    assert "GeoNames" in BY_KEY[key].description
