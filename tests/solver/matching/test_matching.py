from dataclasses import replace

import numpy as np
import pytest

from solver import InputError, Plan, Points, Shares
from solver.inputs.points import row_ids
from solver.inputs.sites import merge_sites
from solver.matching.matching import match
from solver.matching.record import DEPARTED, UNKNOWN, PlanRecord
from solver.model.plan import record_of

SHARES = Shares(("Alba", "Bora"), ("cold", "warm"), [[0.5, 0.5]] * 2)
LINE = [(0, 0), (1, 0), (2, 0)]
NAMED = replace(Points.at(LINE), ids=("a", "b", "c"))


def record(ids, companies, coords=None, products=("cold", "warm"), **traits):
    rows = [row if isinstance(row, tuple) else (row,) * len(products) for row in companies]
    return PlanRecord(tuple(ids), coords, products, tuple(rows), **traits)


def holders(record, points, shares=SHARES):
    return match(record, points, shares).companies[:, 0].tolist()


def test_ids_decide_whatever_the_order_and_the_coordinates():
    assert holders(record("cab", ["Bora", "Alba", "Bora"], LINE), NAMED) == [0, 1, 1]


def test_new_and_vanished_points_and_companies_are_reported():
    matching = match(record("abx", ["Alba", "Gone", "Alba"]), NAMED, SHARES)
    assert matching.companies[:, 0].tolist() == [0, DEPARTED, UNKNOWN]
    assert matching.notes == (
        "1 new point: c.",
        "1 vanished point: x.",
        "1 new company: Bora.",
        "1 vanished company: Gone.",
    )


@pytest.mark.parametrize("points", [Points.at(LINE), NAMED])
def test_without_ids_positions_decide_and_never_row_numbers(points):
    last_year = record(row_ids(3), ["Bora", "Bora", "Alba"], [(2, 0), (9, 9), (0, 0)])
    assert holders(last_year, points) == [0, UNKNOWN, 1]


@pytest.mark.parametrize("form", ["{}", "kml_{}", "P{:03}"])
def test_ids_that_only_count_the_rows_give_way_to_positions_once_they_shift(form):
    ids = tuple(form.format(row) for row in range(1, 6))
    last_year = record(ids, ["Alba", "Bora", "Alba", "Bora", "Bora"], [(x, 0) for x in range(5)])
    first_closed = replace(Points.at([(x, 0) for x in range(1, 5)]), ids=ids[:4])
    assert holders(last_year, first_closed) == [1, 0, 1, 1]


def test_a_point_that_has_moved_keeps_its_id_and_is_reported():
    points = replace(Points.at([(0, 0), (1, 5), (2, 0)]), ids=("1", "2", "3"))
    matching = match(record("123", ["Alba", "Bora", "Alba"], LINE), points, SHARES)
    assert matching.companies[:, 0].tolist() == [0, 1, 0]
    assert matching.notes == ("1 point matched by id, but now far away: 2.",)


def test_rounded_coordinates_match_but_do_not_steal_an_exact_partner():
    coords = [(52.123452, 13.0), (52.12345, 13.0), (48.7654321, 9.1234567)]
    last_year = record(row_ids(2), ["Alba", "Bora"], [(52.12345, 13.0), (48.76543, 9.12346)])
    assert holders(last_year, Points.at(coords, geographic=True)) == [UNKNOWN, 0, 1]


def test_a_shuffled_plan_matches_back_though_points_share_positions():
    rng = np.random.default_rng(0)
    points = Points.at(rng.integers(3, size=(60, 2)), users=rng.permutation(60))
    plan, order = Plan(rng.integers(2, size=(60, 2))), rng.permutation(60)
    shuffled = Points.at(points.coords[order], users=points.users[order])
    matching = match(record_of(points, SHARES, plan), shuffled, SHARES)
    assert np.array_equal(matching.companies, plan.companies[order])


def test_names_tell_apart_points_at_one_position_whose_users_changed():
    points = replace(Points.at([(0, 0)] * 3, users=[5, 6, 7]), names=("new", "yard", "shop"))
    last_year = record(
        row_ids(2), ["Alba", "Bora"], [(0, 0)] * 2, names=("shop", "yard"), users=[5, 7]
    )
    assert holders(last_year, points) == [UNKNOWN, 1, 0]


def test_letter_case_spacing_and_lost_zeros_do_not_hide_a_match():
    points = replace(NAMED, ids=("01067", "7", "007"))
    rows = [("ALBA ", "bora"), ("Bora", "Alba")]
    matching = match(record(["1067", "007"], rows, products=("WARM", "Cold")), points, SHARES)
    assert matching.companies.tolist() == [[1, 0], [UNKNOWN, UNKNOWN], [0, 1]]
    assert "1 id matched without regard to leading zeros: 01067." in matching.notes


def test_one_bare_column_holds_for_every_product_and_an_empty_cell_for_none():
    matching = match(record("abc", ["Bora", "", "Alba"], products=("",)), NAMED, SHARES)
    assert matching.companies.tolist() == [[1, 1], [UNKNOWN, UNKNOWN], [0, 0]]


def test_a_merged_site_takes_the_company_of_its_largest_known_point():
    points = Points.at([(0, 0), (0, 0), (0, 0), (5, 0)], users=[1, 2, 9, 1])
    sites = merge_sites(replace(points, ids=tuple("abcd")), 0)
    matching = match(record("abd", ["Alba", "Bora", "Alba"]), sites, SHARES)
    assert matching.companies[:, 0].tolist() == [1, 0]
    assert matching.divided.tolist() == [0]


@pytest.mark.parametrize(
    ("last_year", "points", "message"),
    [
        (record("xyz", ["Alba"] * 3, LINE), NAMED, "None of the plan's ids"),
        (record(row_ids(3), ["Alba"] * 3), Points.at(LINE), "no coordinates"),
        (record(row_ids(1), ["Alba"], [(7, 7)]), NAMED, "none of the plan's positions"),
        (record("abc", ["Gone"] * 3), NAMED, "None of the plan's companies"),
        (record("abc", ["Alba"] * 3, products=("x", "y")), NAMED, "products are x and y"),
    ],
)
def test_a_plan_that_matches_nothing_is_refused(last_year, points, message):
    with pytest.raises(InputError, match=message):
        match(last_year, points, SHARES)


def test_a_repeated_id_is_refused():
    with pytest.raises(InputError, match="more than once: a"):
        record("aba", ["Alba"] * 3)


def test_a_site_without_users_takes_the_company_of_its_point_with_the_most_tonnes():
    shares = Shares(("A", "B"), ("p",), [[0.5, 0.5]])
    points = Points.at([(0, 0), (0, 0), (5, 0)], amounts={"p": [1, 9, 5]})
    previous = record_of(points, shares, Plan([[0], [1], [0]]))

    assert match(previous, merge_sites(points, 0), shares).companies.tolist() == [[1], [0]]
