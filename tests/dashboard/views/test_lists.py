from dataclasses import replace

from dashboard.views import lists
from tests.dashboard.views.cases import LINE, LOPSIDED, solved


def test_split_points_are_listed_with_their_companies():
    assert lists.split_list(solved(LOPSIDED)) == lists.Listing(
        {"Point": ["row-2"], "Users": [10], "Company for cool": ["A"], "Company for other": ["B"]},
        [(1,)],
    )


def test_closest_pairs_lead_to_both_their_points():
    listing = lists.closest_pair_list(solved(LOPSIDED))
    assert listing.columns["Company"] == ["A", "B"]
    assert listing.columns["Distance"] == ["1", "2"]
    assert listing.places == [(0, 1), (1, 3)]


def test_a_dominated_spot_names_its_company_products_and_points():
    shares = replace(LINE.shares, fractions=[[0.1, 0.9], [0.5, 0.5]])
    listing = lists.spot_list(solved([[0, 0]] * 4 + [[1, 1]] * 2, replace(LINE, shares=shares)))
    assert listing == lists.Listing(
        {
            "Spot": ["row-1, row-2, row-3 and 1 more"],
            "Company": ["A"],
            "Products": ["cool"],
            "Points": [4],
            "Users": [40],
        },
        [(0, 1, 2, 3)],
    )


def test_crowded_addresses_are_listed_as_given():
    listing = lists.crowd_list(LINE.points, [(4, 5)])
    assert listing.columns == {"At one address": ["row-5 and row-6"], "Points": [2]}
