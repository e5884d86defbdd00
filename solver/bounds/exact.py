"""The whole problem at one target distance, for CP-SAT. It settles what is left on small ones."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.bounds import cpsat
from solver.bounds.cliques import clique_cover, rows_of
from solver.bounds.finding import Finding, Question
from solver.common import wording
from solver.common.arrays import Ints
from solver.geometry.graph import Graph
from solver.inputs.locks import FREE
from solver.matching.record import DEPARTED, UNKNOWN
from solver.model.problem import Problem
from solver.model.result import Bound

LARGEST_SIZE = 8000
_CHANGES_EFFORT = 0.5


def size(problem: Problem) -> int:
    """The choices of a company for a product at a point."""
    return len(problem.points) * problem.shares.fractions.size


def refute_exactly(problem: Problem, question: Question, *, relaxed: bool) -> Finding:
    model = _Model(problem, question.graph)
    answer = cpsat.run_model(model.model, question.effort, question.stop, relaxed=relaxed)
    if not answer.refuted:
        plan = model.plan(answer)
        return Finding(irrefutable=plan is not None, plan=plan)
    if not len(question.graph.chord):
        return Finding(reason=_no_plan_sentence(problem))
    value = problem.points.to_distance(question.graph.chord.max())
    first = int(np.searchsorted(question.graph.start, question.graph.chord.argmax(), "right")) - 1
    second = int(question.graph.neighbour[question.graph.chord.argmax()])
    explanation = (
        "An exhaustive search shows that every plan that keeps the rules gives some company two "
        f"points within {problem.points.length(value)}, the distance between these two."
    )
    return Finding(Bound(value, "exact", explanation, (first, second)))


def fewer_changes(
    problem: Problem, graph: Graph, changes: int, stop: Callable[[], bool]
) -> Ints | None:
    """The plan with the fewest changed points that a short search finds, if below `changes`."""
    model = _Model(problem, graph)
    model.model.add(model.changes < changes)
    model.model.minimize(model.changes)
    return model.plan(cpsat.run_model(model.model, _CHANGES_EFFORT, stop, relaxed=True))


def _no_plan_sentence(problem: Problem) -> str:
    rules = [f"τ = {wording.percent(problem.tau)}"]
    if problem.points.quality is not None:
        rules.append(f"β = {wording.percent(problem.beta)}")
    if len(problem.shares.products) > 1:
        rules.append(f"σ = {problem.sigma:,}")
    if problem.locks:
        rules.append(f"the {wording.counted(len(problem.locks), 'lock')}")
    if problem.max_changes is not None:
        rules.append(f"at most {wording.counted(problem.max_changes, 'changed point')}")
    points = wording.counted(len(problem.points), "point")
    return f"An exhaustive search shows that no plan for {points} meets {wording.listed(rules)}."


class _Model:
    def __init__(self, problem: Problem, graph: Graph) -> None:
        self.problem, self.model = problem, cpsat.new_model()
        products, companies = problem.shares.fractions.shape
        self.collects = self._variables(len(problem.points), products, companies)
        self._add_choices()
        self._add_bands()
        serves = self.collects[:, 0] if products == 1 else self._add_splits()
        for clique in rows_of(clique_cover(graph, 4)):
            for members in serves[clique].T:
                self.model.add_at_most_one(members)
        self.changes = self._add_changes()

    def plan(self, answer: cpsat.Answer) -> Ints | None:
        if answer.value is None:
            return None
        return np.vectorize(answer.value)(self.collects).argmax(axis=2)

    def _variables(self, *shape: int) -> NDArray[Any]:
        variables = np.empty(np.prod(shape), dtype=object)
        variables[:] = [self.model.new_bool_var("") for _ in variables]
        return variables.reshape(shape)

    def _add_choices(self) -> None:
        for (point, product), lock in np.ndenumerate(self.problem.locked):
            self.model.add_exactly_one(self.collects[point, product])
            if lock != FREE:
                self.model.add(self.collects[point, product, lock] == 1)
        for product, company in np.argwhere(self.problem.shares.fractions == 0):
            self.model.add_bool_and(~choice for choice in self.collects[:, product, company])

    def _add_bands(self) -> None:
        bands = self.problem.bands
        for (product, measure, company), least in np.ndenumerate(bands.least):
            chosen = self.collects[:, product, company].tolist()
            most = float(bands.most[product, measure, company])
            cpsat.add_band(self.model, chosen, bands.amounts[measure], least, most)

    def _add_splits(self) -> NDArray[Any]:
        """Returns, by point and company, whether the company serves the point."""
        points, products, companies = self.collects.shape
        serves, split = self._variables(points, companies), self._variables(points)
        for (point, company), served in np.ndenumerate(serves):
            self.model.add_max_equality(served, self.collects[point, :, company].tolist())
        for point in range(points):
            self.model.add(sum(serves[point]) <= 1 + (products - 1) * split[point])
            self.model.add(sum(serves[point]) >= 1 + split[point])
        self.model.add(sum(split) <= min(self.problem.sigma, points))
        return serves

    def _add_changes(self) -> Any:
        """Returns the number of changed points."""
        if self.problem.matching is None:
            return 0
        changed = self._variables(len(self.collects))
        for (point, product), before in np.ndenumerate(self.problem.matching.companies):
            if before != UNKNOWN:
                kept = [] if before == DEPARTED else [self.collects[point, product, before]]
                self.model.add_bool_or([changed[point], *kept])
        if self.problem.max_changes is not None:
            self.model.add(sum(changed) <= min(self.problem.max_changes, len(changed)))
        return sum(changed)
