"""The rules that may be broken, so that the search finds a broken one without a scan.

Rules are numbered: first each point's freedom from conflicts, then the bands, then the budgets.
Every broken rule is a suspect. One that holds again is dropped when it is next drawn.
"""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Bools, Ints
from solver.kernels import index, inlined, step
from solver.model.plan import NOBODY
from solver.search.fast.state import Conflicts, conflicting, move
from solver.search.moves import excess, includes
from solver.search.randomness import Stream, random_below
from solver.search.tally import Rules, Tally

NO_RULE = -1


class Suspects(NamedTuple):
    rules: Ints
    listed: Bools
    size: Ints
    """One counter."""


def suspects_of(rules: Rules, tally: Tally, conflicts: Conflicts) -> Suspects:
    listed = np.concatenate(
        [
            conflicting(conflicts, tally, np.arange(len(tally.company))),
            ((tally.held < rules.least) | (tally.held > rules.most)).ravel(),
            tally.used > rules.budget,
        ]
    )
    return Suspects(np.argsort(~listed, kind="stable"), listed, np.array([listed.sum()]))


@inlined
def first_band_rule(tally: Tally) -> int:
    return len(tally.company)


@inlined
def first_budget_rule(tally: Tally) -> int:
    return len(tally.company) + tally.held.size


@inlined
def band_of(tally: Tally, rule: int) -> tuple[int, int]:
    """Its measure and company."""
    band, companies = rule - first_band_rule(tally), tally.held.shape[1]
    return band // companies, band % companies


@inlined
def _suspect(suspects: Suspects, rule: int) -> None:
    if not suspects.listed[rule]:
        suspects.listed[rule] = True
        suspects.rules[suspects.size[0]] = rule
        suspects.size[0] += 1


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
    """Makes a move, and suspects every rule that it may break."""
    for product in range(tally.company.shape[1]):
        if includes(products, product):
            for layer in range(rules.measure.shape[2]):
                bands = (
                    first_band_rule(tally)
                    + rules.measure[point, product, layer] * tally.held.shape[1]
                )
                _suspect(suspects, bands + tally.company[point, product])
                _suspect(suspects, bands + company)
    move(rules, tally, conflicts, point, products, company)
    for budget in range(len(rules.budget)):
        if tally.used[budget] > rules.budget[budget]:
            _suspect(suspects, first_budget_rule(tally) + budget)
    if conflicts.near[point, company]:
        _suspect(suspects, point)
        for edge in range(conflicts.start[point], conflicts.start[point + 1]):
            if tally.serves[conflicts.neighbour[edge], company]:
                _suspect(suspects, index(conflicts.neighbour[edge]))


@step
def draw_broken_rule(
    rules: Rules, tally: Tally, conflicts: Conflicts, suspects: Suspects, stream: Stream
) -> int:
    while suspects.size[0]:
        slot = random_below(stream, suspects.size[0])
        rule = suspects.rules[slot]
        if _is_broken(rules, tally, conflicts, rule):
            return rule
        suspects.listed[rule] = False
        suspects.size[0] -= 1
        suspects.rules[slot] = suspects.rules[suspects.size[0]]
    return NO_RULE


@inlined
def _is_broken(rules: Rules, tally: Tally, conflicts: Conflicts, rule: int) -> bool:
    if rule >= first_budget_rule(tally):
        budget = rule - first_budget_rule(tally)
        return tally.used[budget] > rules.budget[budget]
    if rule >= first_band_rule(tally):
        measure, company = band_of(tally, rule)
        return excess(rules, measure, company, tally.held[measure, company]) > 0
    weight = 0
    for company in tally.company[rule]:
        if company != NOBODY:
            weight += conflicts.near[rule, company]
    return weight > 0
