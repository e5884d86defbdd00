"""The rules that may be broken, so that the search finds a broken one without a scan.

Balance rules are numbered: first the bands, then the budgets. Every broken one is a suspect, and
so is an end of every conflict. A suspect that is found innocent when it is drawn is dropped.
"""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Bools, Ints
from solver.kernels import index, inlined, step
from solver.model.plan import NOBODY
from solver.search.fast.conflicts import Conflicts, announce, burden, conflicting
from solver.search.moves import excess, give, includes
from solver.search.randomness import Stream, random_below
from solver.search.tally import Rules, Tally

NO_SUSPECT = -1
POINTS, RULES = 0, 1


class Suspects(NamedTuple):
    """Two lists: of POINTS, and of RULES."""

    entries: Ints
    listed: Bools
    size: Ints


def suspects_of(rules: Rules, tally: Tally, conflicts: Conflicts) -> Suspects:
    outside = (tally.held < rules.least) | (tally.held > rules.most)
    broken = np.concatenate([outside.ravel(), tally.used > rules.budget])
    listed = np.zeros((2, max(len(tally.company), len(broken))), dtype=bool)
    listed[POINTS, : len(tally.company)] = conflicting(conflicts, tally)
    listed[RULES, : len(broken)] = broken
    return Suspects(np.argsort(~listed, kind="stable"), listed, listed.sum(axis=1))


@inlined
def first_budget_rule(tally: Tally) -> int:
    return tally.held.size


@inlined
def band_of(tally: Tally, rule: int) -> tuple[int, int]:
    """Its measure and company."""
    return rule // tally.held.shape[1], rule % tally.held.shape[1]


@inlined
def _suspect(suspects: Suspects, kind: int, entry: int) -> None:
    if not suspects.listed[kind, entry]:
        suspects.listed[kind, entry] = True
        suspects.entries[kind, suspects.size[kind]] = entry
        suspects.size[kind] += 1


@step
def watched_move(
    rules: Rules,
    tally: Tally,
    conflicts: Conflicts,
    suspects: Suspects,
    point: int,
    products: int,
    company: int,
) -> None:
    """Makes a move, and suspects every rule that it may break, and every point that it evicts."""
    companies, points, balance = tally.held.shape[1], index(POINTS), index(RULES)
    announce(conflicts, tally, point, -1.0)
    for product in range(tally.company.shape[1]):
        if includes(products, product):
            for layer in range(rules.measure.shape[2]):
                bands = rules.measure[point, product, layer] * companies
                _suspect(suspects, balance, bands + tally.company[point, product])
                _suspect(suspects, balance, bands + company)
    if in_conflict(tally, conflicts, point) != NOBODY:
        burden(conflicts, point)
    give(rules, tally, point, products, company)
    announce(conflicts, tally, point, 1.0)
    for budget in range(len(rules.budget)):
        if tally.used[budget] > rules.budget[budget]:
            _suspect(suspects, balance, first_budget_rule(tally) + budget)
    if conflicts.near[point, company]:
        for edge in range(conflicts.start[point], conflicts.start[point + 1]):
            if tally.serves[conflicts.neighbour[edge], company]:
                _suspect(suspects, points, index(conflicts.neighbour[edge]))


@inlined
def in_conflict(tally: Tally, conflicts: Conflicts, point: int) -> int:
    """A company of the point's that serves a neighbour too, or NOBODY."""
    for product in range(tally.company.shape[1]):
        company = index(tally.company[point, product])
        if company != NOBODY and conflicts.near[point, company]:
            return company
    return NOBODY


@inlined
def draw(
    rules: Rules, tally: Tally, conflicts: Conflicts, suspects: Suspects, stream: Stream
) -> tuple[int, int]:
    """A point in conflict, or else a broken rule, or else NO_SUSPECT; and which of the lists."""
    for kind in range(len(suspects.size)):
        while suspects.size[kind]:
            slot = random_below(stream, suspects.size[kind])
            entry = suspects.entries[kind, slot]
            if kind == POINTS:
                guilty = in_conflict(tally, conflicts, entry) != NOBODY
            elif entry >= first_budget_rule(tally):
                budget = entry - first_budget_rule(tally)
                guilty = tally.used[budget] > rules.budget[budget]
            else:
                measure, company = band_of(tally, entry)
                guilty = excess(rules, measure, company, tally.held[measure, company]) > 0
            if guilty:
                return entry, kind
            suspects.listed[kind, entry] = False
            suspects.size[kind] -= 1
            suspects.entries[kind, slot] = suspects.entries[kind, suspects.size[kind]]
    return NO_SUSPECT, RULES
