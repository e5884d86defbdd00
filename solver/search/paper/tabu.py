"""Moves and the short-term memory of their attributes."""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Ints
from solver.kernels import inlined
from solver.model.paper_settings import PaperSettings
from solver.model.problem import Problem
from solver.search.moves import includes
from solver.search.paper.dispersion import NOBODY


class Move(NamedTuple):
    """The point gives some products, a bit mask, to the company. That is the paper's A1 for all
    products and A2 for one. In B, a partner gives the same product to a company in return."""

    point: int
    products: int
    company: int
    partner: int
    in_return: int


STAY = Move(NOBODY, 0, NOBODY, NOBODY, NOBODY)


class TabuList(NamedTuple):
    """The last iteration in which each attribute is tabu."""

    returning: Ints
    """(points, companies): A1 and A2 may not take a point back to a company that it left."""
    swapping: Ints
    """(points, points): B may not exchange the same two points again."""


def empty_tabu_list(problem: Problem) -> TabuList:
    points, companies = len(problem.points), len(problem.shares.companies)
    return TabuList(
        returning=np.zeros((points, companies), dtype=np.int64),
        swapping=np.zeros((points, points), dtype=np.int64),
    )


def random_tenure(settings: PaperSettings, rng: np.random.Generator) -> int:
    return int(rng.integers(*settings.tenure, endpoint=True))


def make_tabu(tabu: TabuList, move: Move, plan: Ints, until: int) -> None:
    """`plan` is the one that the move is about to change."""
    if move.partner != NOBODY:
        tabu.swapping[move.point, move.partner] = tabu.swapping[move.partner, move.point] = until
        return
    for product, giver in enumerate(plan[move.point].tolist()):
        if includes(move.products, product) and giver != move.company:
            tabu.returning[move.point, giver] = until


@inlined
def is_tabu(tabu: TabuList, move: Move, iteration: int) -> bool:
    if move.partner != NOBODY:
        return tabu.swapping[move.point, move.partner] >= iteration
    return tabu.returning[move.point, move.company] >= iteration
