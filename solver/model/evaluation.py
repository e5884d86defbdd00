"""Every figure of a plan, recomputed from scratch. All that users see comes from here."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.common.arrays import Floats, Ints, frozen
from solver.common.errors import InputError
from solver.inputs.points import Points
from solver.matching.record import UNKNOWN
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.spread import Spread, closest_two, measure_spread
from solver.model.violations import Violation, find_violations


@dataclass(frozen=True)
class Pair:
    """The two closest points of one company."""

    company: int
    first: int
    second: int
    distance: float


@dataclass(frozen=True, eq=False)
class Evaluation:
    problem: Problem
    plan: Plan
    closest_pairs: tuple[Pair, ...]
    """One for each territory of two or more points, closest first."""
    holdings: Floats
    """(measures, companies), to be read against `problem.measures`."""
    changed: Ints | None
    """The points that differ from the previous plan, if there is one."""
    violations: tuple[Violation, ...]

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def infeasibility(self) -> float:
        return sum(violation.excess for violation in self.violations)

    @property
    def dispersion(self) -> float:
        """Infinite when no company has two points."""
        return self.closest_pairs[0].distance if self.closest_pairs else math.inf

    @cached_property
    def split_points(self) -> int:
        return int(self.plan.split.sum())

    @property
    def changed_points(self) -> int | None:
        return None if self.changed is None else len(self.changed)

    @cached_property
    def surplus(self) -> Floats:
        """(products, companies): the amount that each holds beyond its target; below 0 if short."""
        return frozen(self.holdings[self.problem.amount_rows] - self._targets)

    @property
    def deviations(self) -> Floats:
        """(products, companies): the surplus as a fraction of the target; 0 without a target."""
        return _relative(self.surplus, self._targets)

    @property
    def worst_deviation(self) -> float:
        """The furthest that a company is from its target amount, as a fraction of that target."""
        return float(np.abs(self.deviations).max())

    @property
    def misplaced(self) -> float:
        """The fraction of all amounts that companies hold beyond their targets."""
        return float(_relative(np.maximum(self.surplus, 0).sum(), self._targets.sum()))

    @property
    def points_deviation(self) -> float:
        """As `worst_deviation`, for the number of points. A miss of up to one counts as none."""
        shares, plan = self.problem.shares.fractions, self.plan.companies
        held = [np.bincount(holders + 1, minlength=shares.shape[1] + 1)[1:] for holders in plan.T]
        targets = shares * self.problem.collected.sum(axis=0)[:, None]
        missed = np.abs(held - targets)
        return float(_relative(missed * (missed > 1 + 1e-9), targets).max())

    @property
    def _targets(self) -> Floats:
        return np.array([one.target for one in self.problem.amount_measures])

    @cached_property
    def spread(self) -> Spread:
        return measure_spread(self.problem.points, self.plan)


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    companies = len(problem.shares.companies)
    require_fit(problem, plan)
    holdings = frozen([measure.held(plan.companies) for measure in problem.measures])
    changed = _changed(problem, plan)
    pairs = (closest_pair(problem.points, plan.territory(k), k) for k in range(companies))
    return Evaluation(
        problem=problem,
        plan=plan,
        closest_pairs=tuple(sorted(filter(None, pairs), key=lambda pair: pair.distance)),
        holdings=holdings,
        changed=changed,
        violations=tuple(find_violations(problem, plan, holdings, changed)),
    )


def closest_pair(points: Points, territory: Ints, company: int) -> Pair | None:
    if len(territory) < 2:
        return None
    first, second = territory[list(closest_two(points.space[territory]))].tolist()
    return Pair(company, first, second, points.distance(first, second))


def require_fit(problem: Problem, plan: Plan) -> None:
    shape = len(problem.points), len(problem.shares.products)
    if plan.companies.shape != shape:
        raise InputError(
            "The plan has {:,} points and {} products, but the problem has {:,} and {}.".format(
                *plan.companies.shape, *shape
            )
        )
    if plan.companies.max() >= len(problem.shares.companies):
        raise InputError("The plan names a company that the shares do not have.")


def _relative(parts: Floats, wholes: Floats) -> Floats:
    return np.divide(parts, wholes, out=np.zeros(np.shape(parts)), where=wholes > 0)


def _changed(problem: Problem, plan: Plan) -> Ints | None:
    if problem.matching is None:
        return None
    before = problem.matching.companies
    return frozen(np.flatnonzero(((before != UNKNOWN) & (before != plan.companies)).any(axis=1)))
