import json
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely
from shapely.geometry import shape

from solver import InputError
from solver.inputs.points import Points
from solver.inputs.shares import Shares
from solver.model.evaluation import evaluate
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.result import Result
from solver.territories import territories_geojson
from tests.solver.territories.test_areas import AWKWARD

SHARES = Shares(("A", "Bö <b>", "C"), ("cool", "other"), np.full((2, 3), 1 / 3))
RNG = np.random.default_rng(0)
CASES = AWKWARD | {
    "a coast": Points.at(RNG.uniform((37, 12), (41, 18), (150, 2)).round(1), geographic=True)
}


def features(points, companies, **rules):
    problem = Problem(points, SHARES, **rules)
    result = Result(problem, evaluate(problem, Plan(np.array(companies))))
    return json.loads(territories_geojson(result))["features"]


@pytest.mark.parametrize("case", CASES)
def test_territories_are_valid_and_apart_and_hold_their_points(case):
    points = CASES[case]
    companies = np.random.default_rng(1).integers(3, size=(len(points), 2))
    written = features(points, companies)
    spots = shapely.points(points.coords[:, ::-1] if points.geographic else points.coords)
    for product, holders in zip(SHARES.products, companies.T, strict=True):
        shapes = {
            SHARES.companies.index(feature["properties"]["company"]): shape(feature["geometry"])
            for feature in written
            if feature["properties"]["product"] == product
        }
        assert sorted(shapes) == sorted(set(holders))
        assert all(territory.is_valid for territory in shapes.values())
        assert not any(
            a.relate_pattern(b, "2********") for a, b in combinations(shapes.values(), 2)
        )
        for spot, company in zip(spots, holders, strict=True):
            assert shapes[company].distance(spot) <= 1e-4 * shapes[company].length


def test_longitudes_stay_within_the_world():
    written = features(AWKWARD["the antimeridian"], [[0, 0]] * 5)
    west, _, east, _ = shape(written[0]["geometry"]).bounds
    assert (west, east) == (-180, 180)


def test_the_smaller_of_two_overlapping_polygons_keeps_the_overlap():
    shapes = shapely.to_wkb([shapely.box(0, 0, 4, 4), shapely.box(3, 0, 6, 4)])
    points = replace(Points.at([(1, 1), (5, 1)]), shapes=tuple(shapes))
    written = features(points, [[0, 0], [1, 0]])
    assert [shape(feature["geometry"]).area for feature in written] == [12, 12, 24]


def test_a_product_that_is_not_collected_leaves_the_land_to_nobody():
    points = replace(Points.at([(0, 0), (1, 0)]), collects={"other": np.array([True, False])})
    written = features(points, [[0, 0], [0, -1]])
    both, one = (shape(feature["geometry"]).area for feature in written)
    assert one == pytest.approx(both / 2)


def test_only_a_plan_that_breaks_rules_is_marked():
    points = Points.at([(0, 0), (1, 0), (2, 0)])
    kept = features(points, [[0, 0], [1, 1], [2, 2]])
    assert kept[1]["properties"] == {"product": "cool", "company": "Bö <b>", "points": 1}
    broken = features(points, [[0, 0], [0, 0], [2, 2]])
    assert {f["properties"]["plan_status"] for f in broken} == {"NOT FEASIBLE (violated)"}


def test_without_a_plan_there_are_no_territories():
    with pytest.raises(InputError, match="no plan"):
        territories_geojson(Result(Problem(Points.at([(0, 0)]), SHARES), None))
