"""Proofs that more points must change hands than the limit on changes allows."""

from collections.abc import Iterator

import numpy as np

from solver.common.arrays import Bools, Ints
from solver.common.wording import counted, listed
from solver.diagnosis.arithmetic import families, for_product, margin, points_to_carry
from solver.inputs.locks import FREE
from solver.matching.record import DEPARTED, UNKNOWN
from solver.model.measures import Measure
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
    settled = np.where(forced[:, None], UNKNOWN, before)
    for (product, tolerance), measures in families(problem).items():
        what = {"tau": measures[0].name, "beta": "quality", "rho": "regions"}[tolerance]
        yield (
            sum(_moves_to_balance(measure, settled) for measure in measures),
            f"to bring the {what}{for_product(problem, product)} within "
            f"{problem.setting(tolerance)}",
        )


def _moves_to_balance(measure: Measure, settled: Ints) -> int:
    """A company above its band must give away points of its own. Companies below theirs must be
    given settled points, once all the others are used up."""
    holders, amounts = settled[measure.points, measure.product], measure.amounts
    held, slack = measure.held(settled), margin(measure)
    surplus = held - measure.most - slack
    given = sum(
        points_to_carry(surplus[company], amounts[holders == company])
        for company in np.flatnonzero(surplus > 0)
    )
    lacking = np.maximum(0, measure.least - held).sum() - amounts[holders < 0].sum()
    return max(given, points_to_carry(lacking - slack, amounts[holders >= 0]))
