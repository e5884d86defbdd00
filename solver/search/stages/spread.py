"""Separates near neighbours over the whole map, once the dispersion is settled."""

import itertools
import math

import numpy as np
from scipy.sparse import coo_array

from solver import geometry
from solver.common.arrays import Bools, Ints
from solver.geometry.graph import Graph
from solver.model.spread import TIE
from solver.search.conflicts import conflicts_of
from solver.search.randomness import new_stream
from solver.search.run import Run
from solver.search.stages.annealing import anneal, new_annealing, total_cost
from solver.search.stages.refinement import SAVING_SPLITS, Refinement
from solver.search.tally import SPLITS, Rules, Tally, limited, tally_of, typical_amounts

_NEAREST_WEIGHT = 12
"""Each of a point's nearest neighbours weighs this much more than another pair in its locality."""
_TEMPERATURES = (1.0, 0.7, 0.5, 0.3)
_COLD = 0.15
_VISITS_PER_ROUND = 40_000
_SWEEPS_PER_ROUND = 2, 25
_PROGRESS = 0.03
"""The fall in soft conflicts, for each point, that is worth another round."""
_SLICE = 50_000
_WIDENING, _WIDENED_FROM = 3, 20
"""In average points: how far a band is widened, if the company must hold at least so much. A small
company's band is left alone, since it is hard to get back into."""
_PATIENCE = 500
_POINTS_FOR_ALL_TRIES, _MOST_TRIES = 600, 4
"""A small problem is spread several times, and the best plan is kept."""


def spread(refinement: Refinement) -> None:
    """Anneals over the plans that keep the dispersion and every rule, and split no more points.

    Hardly any move stays inside the narrow bands of a balanced plan. So it is first annealed inside
    wider ones, and the tabu search then brings it back, which takes few moves.
    """
    run, widest = refinement.run, refinement.widest
    rules = limited(refinement.rules, SPLITS, refinement.tally.used[SPLITS])
    spreading = _Spreading(refinement)
    typical = typical_amounts(rules)[:, None]
    room = _WIDENING * typical * (rules.least > _WIDENED_FROM * typical)
    wider = rules._replace(
        least=np.maximum(widest.least, rules.least - room),
        most=np.minimum(widest.most, rules.most + room),
    )
    if not (np.array_equal(wider.least, rules.least) and np.array_equal(wider.most, rules.most)):
        for _ in range(np.clip(_POINTS_FOR_ALL_TRIES // len(rules.previous), 1, _MOST_TRIES)):
            with run.within(0.4):
                loose = spreading.anneal(wider, spreading.best, _TEMPERATURES)
            with run.within(0.6):
                is_repaired = refinement.repair(rules, _PATIENCE, loose, split_costs=SAVING_SPLITS)
            if is_repaired:
                spreading.keep_if_better(spreading.anneal(rules, refinement.tally.company, ()))
    if not spreading.has_improved:
        spreading.keep_if_better(spreading.anneal(rules, spreading.best, _TEMPERATURES))
    run.finish()
    if spreading.has_improved:
        run.refine(spreading.best)


class _Spreading:
    def __init__(self, refinement: Refinement) -> None:
        self._run, self._rules, self._graph = refinement.run, refinement.rules, refinement.graph
        self._localities, self._is_nearest = _localities(self._run)
        self._stream, self._lowest, self._clash = new_stream(self._run.rng), math.inf, 1.0
        self.best = refinement.tally.company
        self._run.checkpoint()
        self.keep_if_better(self.best)
        self.has_improved = False

    def keep_if_better(self, plan: Ints) -> None:
        tally = tally_of(self._rules, plan)
        cost = total_cost(conflicts_of(self._localities, tally, 1), tally)
        if cost < self._lowest and (clash := self._neighbour_clash(tally)) <= self._clash:
            self.best, self._lowest, self._clash, self.has_improved = plan, cost, clash, True
            self._run.report(figure=clash)

    def anneal(self, rules: Rules, start: Ints, temperatures: tuple[float, ...]) -> Ints:
        """A round at each temperature, and then cold ones until they gain next to nothing. No more
        points are split than at the start."""
        if self._run.interrupted():
            return start
        run, tally, points = self._run, tally_of(rules, start), len(start)
        rules = rules._replace(budget=tally.used.copy())
        hard, soft = conflicts_of(self._graph, tally), conflicts_of(self._localities, tally, 1)
        annealing = new_annealing(rules, hard, soft)
        sweeps = int(np.clip(_VISITS_PER_ROUND // points, *_SWEEPS_PER_ROUND))
        lowest, best = total_cost(soft, tally), start
        for temperature in itertools.chain(temperatures, itertools.repeat(_COLD)):
            for first in itertools.chain(*[range(0, points, _SLICE)] * sweeps):
                if not run.interrupted():
                    part = first, min(first + _SLICE, points)
                    anneal(rules, tally, annealing, self._stream, temperature, part)
            cost = total_cost(soft, tally)
            is_settled = temperature == _COLD and lowest - cost < _PROGRESS * points
            if cost < lowest:
                lowest, best = cost, tally.company.copy()
            if is_settled or run.interrupted():
                break
        return best

    def _neighbour_clash(self, tally: Tally) -> float:
        """The plan's own figure, unless more than four neighbours tie for nearest."""
        serves = np.packbits(tally.serves > 0, axis=1)
        shared = (serves[:, None] & serves[self._run.problem.points.nearest]).any(axis=2)
        return float((shared & self._is_nearest).any(axis=1).mean())


def _localities(run: Run) -> tuple[Graph, Bools]:
    """Soft edges between all points that share a locality, once for each that they share. An edge
    that weighs more is repeated. Also, which of each point's neighbours tie for nearest."""
    points = run.problem.points
    members = np.column_stack([np.arange(len(points)), points.nearest])
    run.checkpoint()
    firsts, seconds = np.triu_indices(members.shape[1], 1)
    chords = geometry.chords(points.space, members[:, firsts], members[:, seconds])
    is_nearest = (firsts == 0) & (chords <= TIE * chords[:, :1])
    weight = np.where(is_nearest, _NEAREST_WEIGHT, 1).ravel()
    ends = members[:, firsts].ravel(), members[:, seconds].ravel()
    pairs = coo_array((weight, ends), shape=(len(points),) * 2).tocsr()
    pairs = pairs + pairs.T
    start = np.cumsum(np.r_[0, pairs.sum(axis=1)], dtype=np.int64)
    graph = Graph(start, np.repeat(pairs.indices.astype(np.int32), pairs.data), np.empty(0))
    return graph, is_nearest[:, firsts == 0]
