"""The share bound.

The t largest companies hold at most t points of any clique of the conflict graph, and must take
all of it that the other companies cannot. If no choice of points, even in fractions, does that
and gives them their users and their points of each grade, the target is impossible.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from solver.bounds.cliques import clique_cover
from solver.bounds.farkas import find_certificate
from solver.bounds.finding import Finding, Question
from solver.common import wording
from solver.common.arrays import Floats, Ints
from solver.model.problem import Problem
from solver.model.result import Bound

_GROUP_SIZES = (1, 2, 3, 4, 6, 8)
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
    rows, limits, binding = inequalities(problem, group, cliques)
    steps = int(question.effort * _WORK_PER_SECOND / (rows.nnz + 10_000))
    outcome = find_certificate(rows, limits, steps, question.stop)
    if outcome.multipliers is None:
        return Finding(irrefutable=outcome.satisfiable)
    used = binding[outcome.multipliers[: binding.shape[0]] > 0]
    return Finding(share_bound(problem, group, question, np.unique(used.indices)))


def cover_depth(question: Question) -> int:
    """More cliques give a tighter relaxation, which only a small graph can afford."""
    return int(np.clip(2e5 * question.effort / (len(question.graph.chord) + 1), 1, 8))


def share_bound(problem: Problem, group: Group, question: Question, witness: Ints) -> Bound:
    points, shares = problem.points, problem.shares
    value = points.to_distance(question.graph.chord.max())
    names = wording.listed([shares.companies[company] for company in group.companies])
    share = wording.percent(shares.fractions[group.product, group.companies].sum())
    their, each = ("its", "its") if len(group.companies) == 1 else ("their", "each one's")
    explanation = (
        f"{names} cannot collect {their} {share} of {shares.products[group.product]} with all "
        f"{each} points more than {points.length(value)} apart: the map has too little room."
    )
    return Bound(value, "share", explanation, tuple(witness.tolist()))


def inequalities(
    problem: Problem, group: Group, cliques: csr_array
) -> tuple[csr_array, Floats, csr_array]:
    """rows · x ≤ limits, where x says which points the group holds; and the cliques of the
    first rows."""
    bands, size = problem.bands, len(group.companies)
    others = np.count_nonzero(problem.shares.fractions[group.product]) - size
    members = np.diff(cliques.indptr)
    full, overflowing = cliques[members > size], cliques[members > others]
    amounts = csr_array(bands.amounts)
    rows = vstack([full, -overflowing, -amounts, amounts], format="csr")
    limits = np.concatenate(
        [
            np.full(full.shape[0], size),
            others - members[members > others],
            -bands.needed_by(group.companies)[group.product],
            bands.most[group.product][:, group.companies].sum(axis=1),
        ]
    )
    return rows, limits, vstack([full, overflowing], format="csr")
