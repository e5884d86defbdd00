import numpy as np
import pytest
from scipy.spatial.distance import pdist

from solver.geometry.lattice import repeating_pattern

CELLS = np.indices((60, 25)).reshape(2, -1).T
SQUARES, TRIANGLES = np.eye(2), np.array([(1, 0), (0.5, 0.75**0.5)])


@pytest.mark.parametrize(
    ("steps", "most", "square"),
    [(SQUARES, 2, 2), (SQUARES, 6, 5), (SQUARES, 13, 13), (TRIANGLES, 7, 7), (TRIANGLES, 20, 19)],
)
def test_a_turned_and_rounded_lattice_with_holes_gets_its_known_pattern(steps, most, square):
    kept = np.random.default_rng(most).permutation(CELLS)[:1450]
    coords = np.round(kept @ steps @ [(0.6, 0.8), (-0.8, 0.6)] + 500, 3)
    pattern = repeating_pattern(coords, coords, most)
    assert set(pattern) <= set(range(most))
    closest = min(pdist(coords[pattern == number]).min() for number in set(pattern))
    assert closest**2 == pytest.approx(square, rel=0.01)


@pytest.mark.parametrize(
    "coords",
    [
        np.random.default_rng(0).random((200, 2)),
        [(x, 0) for x in range(100)],
        [(1, 1)] * 5,
        [(0, 0), (1e-12, 0), (0, 1e-12), (9e8, 9e8), (-9e8, -9e8)],
        [*CELLS, (200.5, 0)],
    ],
    ids=["random", "a row", "one position", "too wide", "one point astray"],
)
def test_other_points_get_none(coords):
    coords = np.array(coords, dtype=float)
    assert repeating_pattern(coords, coords, 4) is None
