"""A problem and a plan as the kernels see them, with running totals that moves keep current."""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Bools, Floats, Ints
from solver.matching.record import UNKNOWN
from solver.model.problem import Problem

SPLITS, CHANGES = 0, 1
"""Indices of the two budgets, in `Rules.budget` and `Tally.used`."""

NO_GRADE = 0


class Rules(NamedTuple):
    users: Floats
    grade: Ints
    """Each point's quality measure, or NO_GRADE."""
    least: Floats
    """(products, measures, companies), like `most`."""
    most: Floats
    has_share: Bools
    """(products, companies)."""
    locked: Ints
    """(points, products): a company or FREE."""
    previous: Ints
    """(points, products): a company, UNKNOWN or DEPARTED."""
    budget: Ints
    """The most split points and changed points allowed."""


class Tally(NamedTuple):
    company: Ints
    """(points, products): the plan."""
    serves: Ints
    """(points, companies): a bit for each product that the company collects at the point."""
    held: Floats
    """(products, measures, companies)."""
    used: Ints
    """The numbers of split points and changed points."""


def rules_of(problem: Problem) -> Rules:
    """Fresh writable arrays of fixed types, so that each kernel is compiled only once."""
    points, count = problem.points, len(problem.points)
    grade = np.full(count, NO_GRADE) if points.quality is None else points.quality
    matching = problem.matching
    previous = np.full(problem.locked.shape, UNKNOWN) if matching is None else matching.companies
    max_changes = count if problem.max_changes is None else problem.max_changes
    return Rules(
        users=points.users.copy(),
        grade=grade.astype(np.int8),
        least=problem.bands.least.copy(),
        most=problem.bands.most.copy(),
        has_share=problem.shares.fractions > 0,
        locked=problem.locked.astype(np.int16),
        previous=previous.astype(np.int16),
        budget=np.array([min(problem.sigma, count), min(max_changes, count)], dtype=np.int64),
    )


def tally_of(rules: Rules, plan: Ints) -> Tally:
    company = np.array(plan, dtype=np.int16, order="C")
    products, measures, companies = rules.least.shape
    serves = np.zeros((len(company), companies), dtype=np.uint8)
    held = np.zeros((products, measures, companies))
    for product, holders in enumerate(company.T):
        serves[np.arange(len(company)), holders] |= np.uint8(1 << product)
        held[product, 0] = np.bincount(holders, rules.users, companies)
        for grade in range(1, measures):
            held[product, grade] = np.bincount(holders[rules.grade == grade], minlength=companies)
    split = (company != company[:, :1]).any(axis=1)
    changed = ((rules.previous != UNKNOWN) & (rules.previous != company)).any(axis=1)
    return Tally(company, serves, held, np.array([split.sum(), changed.sum()], dtype=np.int64))
