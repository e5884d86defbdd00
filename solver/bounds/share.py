"""The share bound.

The t largest companies serve at most t points of any clique of the conflict graph, and must serve
all of it that the other companies cannot. If no choice of points, even in fractions, does that
and gives them what they need of every measure, the target is impossible.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from solver.bounds.cliques import clique_cover
from solver.bounds.farkas import find_certificate
from solver.bounds.finding import Finding, Question
from solver.common import wording
from solver.common.arrays import Floats, Ints
from solver.model.measures import Measure
from solver.model.problem import Problem
from solver.model.result import Bound

_GROUP_SIZES = (1, 2, 3, 4, 6, 8)
_RIVAL = 0.8
"""A product in which the group has this part of its largest share may be the one without room."""
_WORK_PER_SECOND = 3e8
"""Matrix entries that the iteration passes through."""


class Group(NamedTuple):
    """The largest companies of the product in which they are largest."""

    product: int
    companies: Ints


def leading_groups(problem: Problem) -> list[Group]:
    """Only a group that needs more than an even share can be short of room."""
    shares = problem.shares.fractions
    groups = []
    for size in _GROUP_SIZES:
        leaders = np.argsort(-shares, axis=1, kind="stable")[:, :size]
        together = np.take_along_axis(shares, leaders, axis=1).sum(axis=1)
        product = int(together.argmax())
        collectors = np.count_nonzero(shares[product])
        if size < collectors and together[product] > size / collectors:
            groups.append(Group(product, leaders[product]))
    return groups


def refute_by_share(problem: Problem, group: Group, question: Question) -> Finding:
    cliques = clique_cover(question.graph, cover_depth(question), question.stop)
    measures = _demanding(problem, group)
    crowding, room = _room(problem, group, cliques)
    needs = [measure.needed_by(group.companies) for measure in measures]
    rows = vstack([crowding, -_amounts(measures, len(problem.points))], format="csr")
    steps = int(question.effort * _WORK_PER_SECOND / (rows.nnz + 10_000))
    outcome = find_certificate(rows, np.r_[room, np.negative(needs)], steps, question.stop)
    if outcome.multipliers is None:
        return Finding(irrefutable=outcome.satisfiable)
    on_cliques, on_needs = np.split(outcome.multipliers, [len(room)])
    scarcest = measures[int(np.argmax(on_needs * needs))]
    witness = np.unique(crowding[on_cliques > 0].indices)
    return Finding(_bound(problem, group, scarcest, question, witness))


def cover_depth(question: Question) -> int:
    """More cliques give a tighter relaxation, which only a small graph can afford."""
    return int(np.clip(2e5 * question.effort / (len(question.graph.chord) + 1), 1, 8))


def _demanding(problem: Problem, group: Group) -> list[Measure]:
    together = problem.shares.fractions[:, group.companies].sum(axis=1)
    rivals = together >= _RIVAL * together[group.product]
    return [measure for measure in problem.measures if rivals[measure.product]]


def _room(problem: Problem, group: Group, cliques: csr_array) -> tuple[csr_array, Floats]:
    """rows · x ≤ limits, where x says which points the group serves, with any product."""
    size = len(group.companies)
    others = np.count_nonzero(problem.shares.fractions[group.product]) - size
    full = cliques[np.diff(cliques.indptr) > size]
    collecting = csr_array(cliques.multiply(problem.collected[:, group.product]))
    excess = collecting.sum(axis=1) - others
    rows = vstack([full, -collecting[excess > 0]], format="csr")
    return rows, np.r_[np.full(full.shape[0], size), -excess[excess > 0]]


def _amounts(measures: list[Measure], points: int) -> csr_array:
    starts = np.cumsum([0, *(len(measure.points) for measure in measures)])
    amounts = np.concatenate([measure.amounts for measure in measures])
    members = np.concatenate([measure.points for measure in measures])
    return csr_array((amounts, members, starts), (len(measures), points))


def _bound(
    problem: Problem, group: Group, scarcest: Measure, question: Question, witness: Ints
) -> Bound:
    points, shares = problem.points, problem.shares
    value = points.to_distance(question.graph.chord.max())
    names = wording.listed([shares.companies[company] for company in group.companies])
    share = wording.percent(shares.fractions[scarcest.product, group.companies].sum())
    their, each = ("its", "its") if len(group.companies) == 1 else ("their", "each one's")
    above_all = scarcest.where and f", above all{scarcest.where}"
    explanation = (
        f"{names} cannot collect {their} {share} of {shares.products[scarcest.product]} with all "
        f"{each} points more than {points.length(value)} apart: the map has too little room"
        f"{above_all}."
    )
    return Bound(value, "share", explanation, tuple(witness.tolist()))
