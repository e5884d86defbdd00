from pathlib import Path

import numpy as np
import pytest

from solver import read_points, read_shares
from solver.generator import generate


def test_the_files_hold_the_instance(dispersa):
    recipe = "--points 40 --companies 3 --products 5 --no-quality --skew 1 --noise 0.1 --seed 7"
    expected = generate(40, 3, products=5, quality=False, skew=1, noise=0.1, seed=7)

    assert dispersa(f"generate new/folder {recipe}").exit_code == 0

    points, shares = read_points("new/folder/points.csv"), read_shares("new/folder/shares.csv")
    assert np.array_equal(points.coords, expected.points.coords)
    assert points.quality is None
    assert shares.fractions == pytest.approx(expected.shares.fractions, rel=1e-12)


def test_existing_files_are_replaced_only_by_force(dispersa):
    before = Path("points.csv").read_bytes()

    assert dispersa("generate").exit_code == 2
    assert Path("points.csv").read_bytes() == before
    assert dispersa("generate --force").exit_code == 0
    assert len(read_points("points.csv")) == 300
