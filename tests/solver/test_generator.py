import numpy as np
import pytest

from solver import InputError
from solver.generator import generate


def test_a_seed_gives_one_instance_and_another_seed_another():
    first, again, other = (generate(50, 4, seed=seed) for seed in (1, 1, 2))

    assert np.array_equal(first.points.coords, again.points.coords)
    assert np.array_equal(first.shares.fractions, again.shares.fractions)
    assert not np.array_equal(first.points.coords, other.points.coords)


def test_the_points_do_not_depend_on_the_market():
    plain, skewed = generate(50, 4), generate(50, 9, products=5, skew=1, quality=False)

    assert np.array_equal(plain.points.coords, skewed.points.coords)
    assert np.array_equal(plain.points.users, skewed.points.users)
    assert skewed.points.quality is None
    assert set(plain.points.quality) == {1, 2, 3}


def test_without_noise_the_shares_fall_with_the_skew():
    shares = generate(10, 3, products=1, skew=1, noise=0).shares

    assert shares.fractions[0] == pytest.approx([6 / 11, 3 / 11, 2 / 11], abs=2e-4)


def test_even_the_smallest_of_many_companies_has_a_share():
    assert generate(10, 100, products=8, skew=9).shares.fractions.min() == pytest.approx(1e-4)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"points": 0}, "points must be 1 or more"),
        ({"points": 10**12}, "limit is 200,000 points"),
        ({"companies": 101}, "limit is 100 companies"),
        ({"products": 9}, "limit is 8 products"),
        ({"skew": float("nan")}, "skew"),
        ({"noise": 1}, "noise"),
        ({"seed": -1}, "seed"),
    ],
)
def test_impossible_requests_are_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        generate(**{"points": 10, "companies": 3, **change})
