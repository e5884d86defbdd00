"""Strategic oscillation: a rule's weight rises while no move mends it, and then fades.

Edge weights never fade: they are the search's memory of where the map is crowded.
"""

from solver.kernels import index, inlined, step
from solver.model.plan import NOBODY
from solver.search.fast.state import OVER, SHORT, Conflicts, Weights
from solver.search.fast.suspects import band_of, first_band_rule, first_budget_rule
from solver.search.tally import Rules, Tally

_BAND_RISE = 1.0
"""As a multiple of the band's first weight."""
_BUDGET_RISE = 0.02
_FADE = 0.93


@step
def relax_weights(weights: Weights) -> None:
    measures, companies, sides = weights.band.shape
    for measure in range(measures):
        base = weights.base[measure]
        for slot in range(companies * sides):
            side = measure, slot // sides, slot % sides
            weights.band[side] = base + (weights.band[side] - base) * _FADE
    for budget in range(len(weights.budget)):
        weights.budget[budget] *= _FADE


@step
def raise_weight(
    rules: Rules, tally: Tally, conflicts: Conflicts, weights: Weights, rule: int
) -> float:
    """Makes a rule that no move mends dearer. Returns what that adds to the cost."""
    if rule < first_band_rule(tally):
        return _raise_edges(tally, conflicts, rule)
    if rule >= first_budget_rule(tally):
        budget = rule - first_budget_rule(tally)
        weights.budget[budget] += _BUDGET_RISE
        return _BUDGET_RISE * (tally.used[budget] - rules.budget[budget])
    measure, company = band = band_of(tally, rule)
    short, over = rules.least[band] - tally.held[band], tally.held[band] - rules.most[band]
    rise = _BAND_RISE * weights.base[measure]
    weights.band[measure, company, SHORT if short > 0 else OVER] += rise
    return rise * max(short, over)


@inlined
def _raise_edges(tally: Tally, conflicts: Conflicts, point: int) -> float:
    added = 0.0
    for edge in range(conflicts.start[point], conflicts.start[point + 1]):
        other = index(conflicts.neighbour[edge])
        shared = 0
        for company in tally.company[point]:
            if company != NOBODY:
                shared |= tally.serves[other, company]
        if shared:
            added += 1
            for end, far in ((point, other), (other, point)):
                _raise_edge(tally, conflicts, end, far)
    return added


@inlined
def _raise_edge(tally: Tally, conflicts: Conflicts, point: int, other: int) -> None:
    edge = conflicts.start[point]
    while conflicts.neighbour[edge] != other:
        edge += 1
    conflicts.weight[edge] += 1
    for company in range(tally.serves.shape[1]):
        conflicts.near[other, company] += tally.serves[point, company] != 0
