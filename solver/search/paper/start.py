"""A randomised greedy start. The paper uses the construction P1 of Fernández et al. (2010), which
it does not describe, so this one is our own."""

import numpy as np

from solver import geometry
from solver.common.arrays import Bools, Floats, Ints
from solver.inputs.locks import FREE
from solver.model.evaluation import evaluate
from solver.model.paper_settings import PAPER_RULES
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.result import Bound
from solver.search.paper.dispersion import unit_length
from solver.search.tally import rules_of

_CANDIDATES = 0.2
"""A company is drawn among those within this part of the range from the best to the worst."""


def initial_plan(
    problem: Problem, bound: Bound, start: Plan | None, rng: np.random.Generator
) -> Ints:
    """Keeps what is already decided, and gives the other points, heaviest first, to a company
    that has no point near and is far from its targets."""
    draft = _Draft(problem, unit_length(problem.points, bound))
    decided = _decided(problem, start)
    for point, row in enumerate(decided):
        for company in set(row.tolist()) - {FREE}:
            draft.give(point, row == company, company)
    shuffled = rng.permutation(len(decided))
    for point in shuffled[np.argsort(-problem.points.users[shuffled], kind="stable")].tolist():
        while (draft.plan[point] == FREE).any():
            draft.extend(point, rng)
    return draft.plan


def _decided(problem: Problem, start: Plan | None) -> Ints:
    """The locks, over what is still allowed of the given start or else the previous plan."""
    if start is not None and _is_within_change_limit(problem, start):
        given = start.companies
    elif problem.matching is not None:
        given = problem.matching.companies
    else:
        return problem.locked
    allowed = np.take_along_axis(problem.allowed, np.maximum(given, 0)[:, :, None], axis=2)
    return np.where((given >= 0) & allowed[:, :, 0], given, problem.locked)


def _is_within_change_limit(problem: Problem, plan: Plan) -> bool:
    """Also once repaired: mending a lock or a zero share may cost a change."""
    if problem.max_changes is None:
        return True
    return all(broken.rule in PAPER_RULES for broken in evaluate(problem, plan).violations)


class _Draft:
    def __init__(self, problem: Problem, unit: float) -> None:
        self.plan = np.full(problem.locked.shape, FREE, dtype=np.int16)
        self._problem = problem
        self._unit = unit or 1.0
        self._room = np.ones((len(problem.points), len(problem.shares.companies)))
        self._rules = rules_of(problem)
        self._target = np.array([measure.target for measure in problem.measures])
        self._held = np.zeros(self._target.shape)

    def give(self, point: int, products: Bools, company: int) -> None:
        space = self._problem.points.space
        self.plan[point, products] = company
        self._held[self._rules.measure[point, products], company] += self._rules.amount[
            point, products
        ]
        lengths = geometry.chords(space, np.arange(len(space)), point) / self._unit
        self._room[:, company] = np.minimum(self._room[:, company], lengths)

    def extend(self, point: int, rng: np.random.Generator) -> None:
        """Gives one company as many of the point's open products as it can take."""
        takes = self._problem.allowed[point] & (self.plan[point] == FREE)[:, None]
        preference = takes.sum(axis=0) + 0.5 * np.isin(np.arange(takes.shape[1]), self.plan[point])
        companies = np.flatnonzero(preference == preference.max())
        merit = self._room[point, companies] - self._fullness(point)[companies]
        candidates = companies[merit >= merit.max() - _CANDIDATES * np.ptp(merit)]
        company = int(rng.choice(candidates))
        self.give(point, takes[:, company], company)

    def _fullness(self, point: int) -> Floats:
        """For each company, the mean part of its targets that it holds, in the point's measures."""
        measures = self._rules.measure[point][self._rules.amount[point] > 0]
        target = self._target[measures]
        parts = np.divide(
            self._held[measures], target, out=np.zeros(target.shape), where=target > 0
        )
        return parts.sum(axis=0) / np.maximum((target > 0).sum(axis=0), 1)
