"""A start for targets at which the largest companies barely fit on the map.

Such a territory is nearly a heaviest independent set of the conflict graph. Annealing that set
alone is far cheaper, move for move, than a search that minds every company.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.common.arrays import Bools, Floats, Ints
from solver.geometry.graph import Graph
from solver.kernels import index, inlined, kernel
from solver.search.fast.construction import OPEN
from solver.search.randomness import Stream, new_stream, random_fraction
from solver.search.run import Run

_TEMPERATURES = np.geomspace(0.25, 0.03, 64)
"""In typical points."""
_EDGE_VISITS = 2_000_000
"""At most, at one temperature."""
_ADAPTATION = 1.0
_HOPELESS = 12
"""In temperatures: a loss that is not worth a random number."""


class _Territory(NamedTuple):
    holds: Bools
    worth: Floats
    blocked: Floats
    """For each point, the worth of its neighbours in the territory."""


def pack_leaders(run: Run, graph: Graph, sweeps: int) -> Ints | None:
    """A partial plan: companies choose, largest first, until one finds room with ease."""
    problem = run.problem
    plan = np.full(problem.locked.shape, OPEN, dtype=np.int16)
    national = [measure for measure in problem.measures if measure.region is None]
    amounts = np.zeros((len(national), len(plan)))
    for row, measure in zip(amounts, national, strict=True):
        row[measure.points] = measure.amounts
    sweeps = int(np.clip(_EDGE_VISITS // (len(graph.chord) + 1), 1, sweeps))
    for company in np.argsort(-problem.shares.fractions.max(axis=0), kind="stable"):
        needs = np.array([measure.needed_by([company]) for measure in national])
        free, needed = np.flatnonzero(plan[:, 0] == OPEN), needs > 0
        parts = amounts[needed][:, free] / needs[needed, None]
        there_is_enough = needed.any() and (parts.sum(axis=1) >= 1).all()
        holds = _pack(run, graph.among(free), parts, sweeps) if there_is_enough else None
        if holds is None:
            break
        plan[free[holds]] = company
    return plan if (plan != OPEN).any() else None


def _pack(run: Run, graph: Graph, parts: Floats, sweeps: int) -> Bools | None:
    """`parts` is (measures, points): the part of the company's need that a point meets. A measure
    that lags is given more emphasis. None if the need is met without annealing."""
    emphasis = 1 / parts.max(axis=1)
    holds, stream = np.zeros(parts.shape[1], dtype=bool), new_stream(run.rng)
    best, most = None, 0.0
    for stage, temperature in enumerate(_TEMPERATURES):
        worth = emphasis @ parts
        territory = _Territory(holds, worth / worth.mean(), np.zeros(len(holds)))
        _anneal(graph, territory, stream, temperature, sweeps if stage else 2)
        met = parts[:, holds].sum(axis=1)
        if met.min() >= 1 or run.interrupted():
            return holds if stage else None
        if met.min() > most:
            best, most = holds.copy(), met.min()
        emphasis *= np.exp(_ADAPTATION * np.clip(met.mean() - met, -1, 1))
    return best


@kernel
def _anneal(
    graph: Graph, territory: _Territory, stream: Stream, temperature: float, sweeps: int
) -> None:
    """A point joins by the Metropolis rule, and its neighbours leave."""
    holds, worth, blocked = territory
    for point in range(len(holds)):
        if holds[point]:
            _toggle(graph, territory, point, 1)
    for _ in range(sweeps):
        for point in range(len(holds)):
            loss = (blocked[point] - worth[point]) / temperature
            if holds[point] or loss > _HOPELESS or loss > -math.log(random_fraction(stream)):
                continue
            for edge in range(graph.start[point], graph.start[point + 1]):
                if holds[graph.neighbour[edge]]:
                    _toggle(graph, territory, index(graph.neighbour[edge]), -1)
            _toggle(graph, territory, point, 1)


@inlined
def _toggle(graph: Graph, territory: _Territory, point: int, sign: int) -> None:
    territory.holds[point] = sign > 0
    for edge in range(graph.start[point], graph.start[point + 1]):
        territory.blocked[graph.neighbour[edge]] += sign * territory.worth[point]
