"""The rules that a plan breaks, each as a sentence."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solver.common.arrays import Floats, Ints
from solver.common.wording import counted, listed, number, percent
from solver.inputs.locks import FREE
from solver.model.bands import MEASURES, USERS
from solver.model.plan import Plan
from solver.model.problem import Problem

Rule = Literal["users", "quality", "splits", "share", "locks", "changes"]


@dataclass(frozen=True)
class Violation:
    rule: Rule
    sentence: str
    excess: float
    """How far the rule is missed, relative to its target."""
    company: int | None = None
    product: int | None = None
    measure: int | None = None


def find_violations(
    problem: Problem, plan: Plan, held: Floats, changed: Ints | None
) -> Iterator[Violation]:
    yield from _broken_bands(problem, held)
    yield from _points_without_share(problem, plan)
    yield from _broken_locks(problem, plan)
    splits = int(plan.split.sum())
    if splits > problem.sigma:
        sentence = f"The plan splits {counted(splits, 'point')}; σ allows {problem.sigma:,}."
        yield Violation("splits", sentence, _overrun(splits, problem.sigma))
    cap = problem.max_changes
    if cap is not None and changed is not None and len(changed) > cap:
        sentence = f"The plan changes {counted(len(changed), 'point')}; the limit is {cap:,}."
        yield Violation("changes", sentence, _overrun(len(changed), cap))


def _overrun(used: int, allowed: int) -> float:
    return (used - allowed) / max(allowed, 1)


def _broken_bands(problem: Problem, held: Floats) -> Iterator[Violation]:
    bands, shares = problem.bands, problem.shares
    miss = np.maximum(bands.least - held, held - bands.most)
    for product, measure, company in np.argwhere((miss > 0) & (bands.target > 0)).tolist():
        band = product, measure, company
        setting = (
            f"τ = {percent(problem.tau)}" if measure == USERS else f"β = {percent(problem.beta)}"
        )
        yield Violation(
            "users" if measure == USERS else "quality",
            f"{shares.companies[company]} holds {number(held[band])} {MEASURES[measure]} for "
            f"{shares.products[product]}; with {setting} it needs between "
            f"{number(bands.low[band])} and {number(bands.high[band])}.",
            float(miss[band] / bands.target[band]),
            company,
            product,
            measure,
        )


def _points_without_share(problem: Problem, plan: Plan) -> Iterator[Violation]:
    shares = problem.shares
    for product, company in np.argwhere(shares.fractions == 0).tolist():
        if points := int((plan.companies[:, product] == company).sum()):
            sentence = (
                f"{shares.companies[company]} has no share of {shares.products[product]}, "
                f"yet collects it at {counted(points, 'point')}."
            )
            yield Violation("share", sentence, points, company, product)


def _broken_locks(problem: Problem, plan: Plan) -> Iterator[Violation]:
    broken = ((problem.locked != FREE) & (problem.locked != plan.companies)).any(axis=1)
    if labels := [problem.points.label(point) for point in np.flatnonzero(broken).tolist()]:
        yield Violation("locks", f"The plan breaks the lock on {listed(labels)}.", len(labels))
