import pytest

from solver import Plan, Points, Problem, Shares, Workspace


@pytest.fixture
def problem():
    """Six points a unit apart. Taking turns is optimal, with a dispersion of 2."""
    names = ("Aue", "Bonn", "Celle", "Düren", "Emden", "Fulda")
    points = Points([(x, 0) for x in range(6)], False, [10] * 6, None, tuple("abcdef"), names)
    return Problem(points, Shares(("A", "B"), ("cold", "warm"), [[0.5, 0.5]] * 2), 0.4, sigma=1)


@pytest.fixture
def turns():
    return Plan([[point % 2] * 2 for point in range(6)])


@pytest.fixture
def workspace(problem, turns):
    return Workspace(problem).audit(turns)
