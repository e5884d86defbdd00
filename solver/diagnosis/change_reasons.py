"""Proofs that more points must change hands than the limit on changes allows."""

from collections.abc import Iterator

import numpy as np

from solver.common.arrays import Bools, Ints
from solver.common.wording import counted, listed
from solver.diagnosis.arithmetic import for_product, holdings, margin, points_to_carry, tolerance
from solver.inputs.locks import FREE
from solver.matching.record import DEPARTED, UNKNOWN
from solver.model.bands import USERS
from solver.model.problem import Problem


def too_few_changes(problem: Problem) -> Iterator[str]:
    """Some points change in any plan; of the others, each rule needs a number to change."""
    if problem.matching is None or problem.max_changes is None:
        return
    before = problem.matching.companies
    causes = _forced_changes(problem, before)
    forced = np.logical_or.reduce(list(causes.values()))
    further, purpose = max(_further_changes(problem, before, forced), key=lambda need: need[0])
    if (needed := forced.sum() + further) <= problem.max_changes:
        return
    parts = [f"{points.sum():,} {cause}" for cause, points in causes.items() if points.any()]
    if further:
        parts.append(f"{further:,} {purpose}" if parts else purpose)
    yield (
        f"At least {counted(needed, 'point')} must change company ({listed(parts)}), "
        f"but the limit on changed points is {problem.max_changes:,}."
    )


def _forced_changes(problem: Problem, before: Ints) -> dict[str, Bools]:
    products = np.arange(before.shape[1])
    no_share = (before >= 0) & (problem.shares.fractions[products, before.clip(0)] == 0)
    orphaned = ((before == DEPARTED) | no_share).any(axis=1)
    overruled = (problem.locked != FREE) & (before != UNKNOWN) & (problem.locked != before)
    return {
        "whose company no longer has a share": orphaned,
        "locked to another company": overruled.any(axis=1) & ~orphaned,
    }


def _further_changes(problem: Problem, before: Ints, forced: Bools) -> Iterator[tuple[int, str]]:
    """Each rule's need. One change may serve several rules, so only the largest need counts."""
    disputed = ((before >= 0) & (before != before.max(axis=1, keepdims=True))).any(axis=1)
    excess_splits = int((disputed & ~forced).sum()) - problem.sigma
    yield max(0, excess_splits), f"to get down to σ = {problem.sigma:,} split points"
    for product, holders in enumerate(before.T):
        settled = (holders >= 0) & ~forced
        users, *grades = (
            _moves_to_balance(problem, product, measure, holders, settled)
            for measure in range(len(problem.bands.amounts))
        )
        where = for_product(problem, product)
        yield users, f"to bring the users{where} within {tolerance(problem, USERS)}"
        yield sum(grades), f"to bring the quality{where} within {tolerance(problem, 1)}"


def _moves_to_balance(
    problem: Problem, product: int, measure: int, holders: Ints, settled: Bools
) -> int:
    """A company above its band must give away points of its own. Companies below theirs must be
    given settled points, once all the others are used up."""
    bands, slack = problem.bands, margin(problem, measure)
    amounts = bands.amounts[measure]
    held = holdings(problem, holders, measure, settled)
    surplus = held - bands.most[product, measure] - slack
    given = sum(
        points_to_carry(surplus[company], amounts[settled & (holders == company)])
        for company in np.flatnonzero(surplus > 0)
    )
    lacking = np.maximum(0, bands.least[product, measure] - held).sum() - amounts[~settled].sum()
    return max(given, points_to_carry(lacking - slack, amounts[settled]))
