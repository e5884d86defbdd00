"""The search's current solution: a plan that can name its best neighbour, and move there."""

import numpy as np

from solver.common.arrays import Ints
from solver.kernels import kernel
from solver.model.problem import Problem
from solver.model.result import Bound
from solver.search.moves import give
from solver.search.paper.dispersion import NOBODY, closeness_of, dispersion_without, survey
from solver.search.paper.fitness import ByRule, Score, penalties_of, relaxation_of
from solver.search.paper.neighbourhoods import Kinds, Scan, State, best_neighbour
from solver.search.paper.tabu import STAY, Move, TabuList
from solver.search.tally import tally_of


class Solution:
    def __init__(self, problem: Problem, plan: Ints, bound: Bound) -> None:
        relaxed = relaxation_of(problem)
        tally = tally_of(relaxed.rules, plan)
        self._state = State(relaxed, tally, closeness_of(problem, bound), np.empty(plan.T.shape))
        self.plan = tally.company
        self.score = _score_after(self._state, STAY)

    def best_move(
        self,
        kinds: Kinds,
        weights: ByRule,
        tabu: TabuList,
        iteration: int,
        best: Score,
        rng: np.random.Generator,
    ) -> Move | None:
        """None if every move is tabu or forbidden."""
        aspiration = best.fitness(weights) - self.score.fitness(weights)
        points, companies = map(rng.permutation, self._state.tally.serves.shape)
        scan = Scan(kinds, weights, tabu, iteration, aspiration, points, companies)
        move = best_neighbour(self._state, scan).move
        return None if move == STAY else move

    def make(self, move: Move) -> None:
        self.score = _score_after(self._state, move)


@kernel
def _score_after(state: State, move: Move) -> Score:
    relaxed, tally, close, _ = state
    if move.point != NOBODY:
        give(relaxed.rules, tally, move.point, move.products, move.company)
    if move.partner != NOBODY:
        give(relaxed.rules, tally, move.partner, move.products, move.in_return)
    survey(close, tally)
    return Score(dispersion_without(close, NOBODY, NOBODY), penalties_of(relaxed, tally))
