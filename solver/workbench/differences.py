"""Who hands which point to whom, between last year's plan and this one, or any two."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from solver.common.errors import InputError
from solver.common.wording import listed
from solver.files import table_csv
from solver.matching.matching import Matching, match
from solver.matching.record import UNKNOWN, PlanRecord
from solver.model.plan import NOBODY, Plan, record_of
from solver.model.problem import Problem
from solver.model.result import Result
from solver.workbench.carrying import share_plans

_COLUMNS = ("id", "name", "products", "from", "to")


@dataclass(frozen=True)
class Handover:
    point: int
    """The index among the later plan's points."""
    id: str
    name: str
    products: tuple[str, ...]
    giver: str
    taker: str


@dataclass(frozen=True)
class Differences:
    handovers: tuple[Handover, ...] = ()
    notes: tuple[str, ...] = ()
    """New and vanished points, companies and products, or why nothing could be compared."""

    @property
    def points(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(handover.point for handover in self.handovers))


def handovers(result: Result) -> tuple[Handover, ...]:
    """The changes from the problem's previous plan; none without one."""
    problem = result.problem
    if problem.previous is None or problem.matching is None or result.plan is None:
        return ()
    return tuple(_handovers(problem.previous, problem.matching, problem, result.plan))


def differences(before: Result, after: Result) -> Differences:
    """Compares by names, so the two may have different points, companies and products."""
    if before.plan is None or after.plan is None:
        return Differences(notes=("One of the two has no plan, so there is nothing to compare.",))
    record = record_of(before.problem.points, before.problem.shares, before.plan)
    try:
        matching = match(record, after.problem.points, after.problem.shares)
    except InputError:
        note = "The two have no points, no companies or no products in common."
        return Differences(notes=(note,))
    found = tuple(_handovers(record, matching, after.problem, after.plan))
    notes = () if share_plans(before.problem, after.problem) else matching.notes
    shared = (matching.rows != UNKNOWN)[:, None] & (matching.columns != UNKNOWN)
    one_sided = shared & ((matching.companies == UNKNOWN) != (after.plan.companies == NOBODY))
    if labels := [*map(after.problem.points.label, np.flatnonzero(one_sided.any(axis=1)).tolist())]:
        notes = (*notes, f"A product has a company in only one of the two at {listed(labels)}.")
    return Differences(found, notes)


def handover_table(handovers: Iterable[Handover]) -> list[dict[str, str]]:
    return [dict(zip(_COLUMNS, _cells(handover), strict=True)) for handover in handovers]


def handovers_csv(handovers: Sequence[Handover], result: Result) -> bytes:
    """`result` has the plan that they lead to, which may need a warning."""
    warnings = result.caveat.columns(len(handovers))
    rows = zip(map(_cells, handovers), *warnings.values(), strict=True)
    return table_csv([*_COLUMNS, *warnings], [(*cells, *warning) for cells, *warning in rows])


def _cells(handover: Handover) -> tuple[str, ...]:
    products = ", ".join(handover.products)
    return handover.id, handover.name, products, handover.giver, handover.taker


def _handovers(
    record: PlanRecord, matching: Matching, problem: Problem, plan: Plan
) -> Iterator[Handover]:
    points, shares, before = problem.points, problem.shares, matching.companies
    changed = (before != UNKNOWN) & (plan.companies != NOBODY) & (before != plan.companies)
    for point in np.flatnonzero(changed.any(axis=1)).tolist():
        row = record.companies[matching.rows[point]]
        products: dict[tuple[str, str], list[str]] = defaultdict(list)
        for product in np.flatnonzero(changed[point]).tolist():
            was = before[point, product]
            giver = shares.companies[was] if was >= 0 else row[matching.columns[product]]
            taker = shares.companies[plan.companies[point, product]]
            products[giver, taker].append(shares.products[product])
        for (giver, taker), names in products.items():
            yield Handover(
                point, points.ids[point], points.names[point], tuple(names), giver, taker
            )
