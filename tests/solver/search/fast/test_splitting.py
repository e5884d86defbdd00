import numpy as np

from solver import Points, Problem, Shares
from solver.search.fast.construction import OPEN
from solver.search.fast.splitting import fresh_start


def test_the_heaviest_points_that_fit_the_gap_are_split():
    """Of 100 users, A has 15 more for one product than for the other: 10 + 5, but not 20."""
    users = [20, 10, 7, 5, *[1] * 58]
    points = Points.at([(x, 0) for x in range(len(users))], users=users)
    shares = Shares(("A", "B"), ("p", "q"), np.array([[0.6, 0.4], [0.45, 0.55]]))
    plan = fresh_start(Problem(points, shares, tau=0, sigma=5))
    assert plan[[1, 3]].tolist() == [[0, 1], [0, 1]]
    assert (np.delete(plan, [1, 3], axis=0) == OPEN).all()
