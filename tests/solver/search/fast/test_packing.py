import numpy as np

from solver import Points, Problem, Shares
from solver.geometry.graph import close_pairs
from solver.model.settings import Settings
from solver.search.fast.construction import OPEN
from solver.search.fast.packing import pack_leaders
from solver.search.run import Run


def packed_on_a_chessboard(shares):
    """Squares that share a side conflict, so the largest territory is one colour: half."""
    points = Points.at(np.random.default_rng(0).permutation(np.indices((8, 8)).reshape(2, -1).T))
    names = tuple("ABCDEFGH"[: len(shares)])
    problem = Problem(points, Shares(names, ("p",), np.array([shares])), tau=0.01)
    run = Run(problem, Settings(time_limit=120))
    return points, pack_leaders(run, close_pairs(points.space, 1.1), sweeps=50)


def test_a_leader_that_needs_half_the_board_gets_one_colour():
    points, plan = packed_on_a_chessboard([0.125, 0.5, 0.125, 0.125, 0.125])
    leader = plan[:, 0] == 1
    assert leader.sum() == 32
    assert len(set(points.coords[leader].sum(axis=1) % 2)) == 1
    assert (plan[~leader] == OPEN).all()


def test_nothing_is_packed_when_there_is_room():
    assert packed_on_a_chessboard([0.125] * 8)[1] is None
