"""The bound of fractional colouring, on the most crowded places.

In a plan without conflicts, a company's points lie within one maximal independent set of the
conflict graph. So as many such sets as there are companies cover all of a palette's points. If a
linear program shows that some points need more, even in fractions of sets, the target is
impossible. In a small crowd the sets are few enough to list.
"""

import numpy as np

from solver.bounds.colouring import core_of, overcrowded
from solver.bounds.finding import Finding, Question
from solver.bounds.linear import ABSENT, Program
from solver.bounds.palettes import Palette
from solver.common.arrays import Bools
from solver.geometry.graph import Graph
from solver.model.problem import Problem

_POINTS_PER_COMPANY = 1.5, 2.0, 2.5
_MOST_SETS = 30_000


def refute_by_cover(
    problem: Problem, palette: Palette, crowd: tuple[int, ...], question: Question
) -> Finding:
    """Looks around the middle of `crowd`, and around the search's knot."""
    core = core_of(question.graph, palette.companies, palette.points)
    if not len(core):
        return Finding(irrefutable=True)
    space, knot = problem.points.space, () if question.knot is None else (question.knot,)
    sizes = {min(int(times * palette.companies) + 2, len(core)) for times in _POINTS_PER_COMPANY}
    for place in filter(None, (crowd, knot)):
        away = np.linalg.norm(space[core] - space[list(place)].mean(axis=0), axis=1)
        nearest = core[np.argsort(away)]
        for size in sorted(sizes):
            nearby = nearest[:size]
            graph = question.graph.among(nearby)
            if question.stop() or (sets := maximal_independent_sets(graph)) is None:
                break
            program = Program()
            chosen = program.variables(np.ones(len(sets), dtype=bool), cost=1)
            program.at_most(-1, (np.where(sets.T, chosen, ABSENT), -1))
            if program.prices(question.stop).lowest > palette.companies:
                return overcrowded(problem, palette, nearby, graph)
    return Finding()


def maximal_independent_sets(graph: Graph) -> Bools | None:
    """(sets, points): all of them, or None if there are too many. Sets grow a point at a time, in
    the order of the points, so each is met once."""
    count = len(graph.degree)
    alone = np.eye(count, dtype=bool)
    apart = ~alone
    apart[graph.owners(), graph.neighbour] = False
    members, joinable, last = alone, apart, np.arange(count)
    maximal = []
    while len(members):
        maximal.append(members[~joinable.any(axis=1)])
        grown, last = np.nonzero(joinable & (np.arange(count) > last[:, None]))
        if len(grown) > _MOST_SETS:
            return None
        members, joinable = members[grown] | alone[last], joinable[grown] & apart[last]
    return np.vstack(maximal)
