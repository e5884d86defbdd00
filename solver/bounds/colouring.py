"""The exact bound on one crowded neighbourhood.

A plan without conflicts colours every part of a palette's conflict graph with its companies.
So if CP-SAT proves that some part needs more colours, the target is impossible.
"""

from functools import partial

import numpy as np
from scipy.sparse import csr_array

from solver import geometry
from solver.bounds import cpsat
from solver.bounds.cliques import clique_cover, rows_of
from solver.bounds.finding import Finding, Question
from solver.bounds.palettes import Palette
from solver.common.arrays import Bools, Ints
from solver.geometry.graph import Graph
from solver.model.problem import Problem
from solver.model.result import Bound

_POINTS_PER_COMPANY = 6
_LARGEST_MODEL = 20_000


def refute_by_colouring(problem: Problem, palette: Palette, question: Question) -> Finding:
    points, companies = problem.points, palette.companies
    core = core_of(question.graph, companies, palette.points)
    if not len(core):
        return Finding(irrefutable=True)
    if question.knot is None:
        return Finding()
    size = min(_POINTS_PER_COMPANY * companies * question.effort**0.5, _LARGEST_MODEL / companies)
    nearby = core[np.argsort(geometry.chords(points.space, core, question.knot))[: int(size)]]
    knot = nearby[core_of(question.graph.among(nearby), companies, palette.points[nearby])]
    graph = question.graph.among(knot)
    answer = _colour(graph, companies, question) if len(knot) else None
    if answer is None or not answer.refuted:
        coloured = answer is None or answer.solution is not None
        return Finding(irrefutable=coloured and len(nearby) == len(core))
    return overcrowded(problem, palette, knot, graph)


def overcrowded(problem: Problem, palette: Palette, crowd: Ints, graph: Graph) -> Finding:
    """The bound from a crowd whose conflict graph the palette cannot colour."""
    value = problem.points.to_distance(graph.chord.max())
    explanation = (
        f"An exhaustive search shows that however {palette.companies} companies share these "
        f"{len(crowd)} points{palette.scope(problem)}, one of them gets two within "
        f"{problem.points.length(value)}."
    )
    return Finding(Bound(value, "exact", explanation, tuple(sorted(crowd.tolist()))))


def core_of(graph: Graph, companies: int, among: Bools) -> Ints:
    """A point with fewer neighbours than there are companies always finds a free one."""
    size = len(graph.start) - 1
    edges = csr_array(
        (np.ones(len(graph.chord), np.int32), graph.neighbour, graph.start), (size, size)
    )
    degree, kept = graph.degree, np.ones(size, dtype=bool)
    while len(dropped := np.flatnonzero(kept & ((degree < companies) | ~among))):
        kept[dropped] = False
        degree = degree - np.bincount(edges[dropped].indices, minlength=size)
    return np.flatnonzero(kept)


def _colour(graph: Graph, companies: int, question: Question) -> cpsat.Answer:
    cliques = rows_of(clique_cover(graph, 2, question.stop))
    write = partial(_write, len(graph.degree), cliques, companies)
    return cpsat.settle(write, question.effort, question.stop)


def _write(
    points: int, cliques: list[list[int]], companies: int, model: cpsat.Model
) -> cpsat.Variables:
    takes, rules = model.choices(np.ones((points, companies), dtype=bool)), model.rules
    for choices in takes:
        rules.add_exactly_one(choices)
    for clique in cliques:
        for members in takes[clique].T:
            (rules.add_exactly_one if len(clique) == companies else rules.add_at_most_one)(members)
    # Colours are interchangeable, so those of one clique can be fixed.
    for company, point in enumerate(max(cliques, key=len)[:companies]):
        rules.add(takes[point, company] == 1)
    return takes
