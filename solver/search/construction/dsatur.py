"""DSATUR with ejection chains.

The point with the fewest free companies is inserted next (Brélaz, "New methods to color the
vertices of a graph", 1979), so the plan grows outwards from the most crowded place. The company
that takes it ejects its own points nearby, and those are inserted again before any other (Glover,
"Ejection chains, reference structures and alternating path methods", 1996). Each ejection raises
the point's ejection penalty, which steers later chains to where there is still room.

Once the plan is complete, sweeps take points out and insert them again, while the multipliers
move every company towards its bands. Ejecting a point then also costs its regret (Ropke and
Pisinger, 2006): how much more it is worth where it is than at its second-best company. Annealing
leaves part of the regret out, so that full territories keep moving, and then less and less of it.
"""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Bools, Floats, Ints
from solver.geometry.graph import Graph
from solver.kernels import index, inlined, kernel
from solver.model.plan import NOBODY
from solver.search.conflicts import conflicting, conflicts_of
from solver.search.construction.insertion import (
    Costs,
    Holders,
    Insertion,
    choose_companies,
    new_costs,
    price_ejections,
    second_best_value,
)
from solver.search.construction.lagrangian import (
    Lagrangian,
    count_product,
    new_lagrangian,
    unassign,
    update_multipliers,
    value_of,
)
from solver.search.construction.queue import ABSENT, PointQueue, new_queue, pop, push
from solver.search.moves import holder, includes, is_split
from solver.search.randomness import Stream, random_fraction
from solver.search.tally import SPLITS, Rules, Tally, allowed_part, heaviness, tally_of

_HEAVY, _HEAVY_FOR_SOMEONE = 3.0, 0.25
"""A heavy point counts for so many average points, and this part of what some company may hold."""
_CROWDED, _EJECTED = 1.0, 1e12
"""Levels of priority. Points with room to spare lie below, and heavy ones between."""
_UPDATES_PER_SWEEP = 4
_FIRST_PENALTY = 4.0
"""High, because until the regrets are known, cheap ejections would start endless chains."""
_LEAST_PENALTY, _PENALTY_RISE, _PENALTY_FADE = 0.2, 0.08, 0.05
"""The penalty rises with each ejection, and its excess fades by a part with each sweep."""
_SMOOTHING = 0.35
"""The weight of the latest second-best value in its running average."""
_HOTTEST, _COOLEST = 0.27, 0.025
_NOISE, _TIE_BREAK = 0.9, 1e-3
_CHAIN_SHARE = 0.4
"""While annealing, the part of the insertions that goes to ejected points. The rest continue the
sweep, which the chains in a crowded place would otherwise hold up."""
_STEP_SIZE, _TOTAL_STEP = 0.2, 30.0
"""The subgradient step for one sweep, and the most that the steps of an annealing add up to."""
_HIGHEST_INHERITED_MULTIPLIER = 6.0
_FIRST_EJECTION_FACTOR = 100.0
"""Until the plan is first complete, ejections cost so much more, so that they are made only for
lack of a free company, and not for balance."""


class Parameters(NamedTuple):
    temperature: float
    """The part of the regret that an ejection does not cost."""
    step_size: float
    is_annealing: bool
    is_first_pass: bool
    ejects: bool
    """If not, conflicts are left for the tabu search."""


class PartialPlan(NamedTuple):
    """What the kernel keeps between calls, beside the tally."""

    lagrangian: Lagrangian
    unassigned: PointQueue
    costs: Costs
    ejection_penalty: Floats
    """For each point: the memory of where the map is crowded."""
    second_best: Floats
    """(points, products): what it would be worth without its company, as a running average."""
    holders: Holders
    ejected_by: Ints
    """For each unassigned point, the company that ejected it, or NOBODY."""
    saturated: Bools
    """(points, companies): whether the company is forbidden, or has taken a neighbour."""
    insertions: Ints
    """One counter."""


class Construction:
    """Keeps what is allowed of `start`, or else of the previous plan, and assigns the rest."""

    def __init__(
        self,
        rules: Rules,
        graph: Graph,
        rng: np.random.Generator,
        start: Ints | None = None,
        change_penalty: float = 0.0,
        ejects: bool = True,
    ) -> None:
        self._rules, self._graph, self._ejects = rules, graph, ejects
        self._annealing = range(0)
        """Its insertions, by number."""
        self.tally = tally = tally_of(rules, allowed_part(rules, start))
        self.is_first_pass = not tally.serves.any()
        unassigned = np.bitwise_or.reduce(tally.serves, axis=1) != rules.collects
        if ejects and not self.is_first_pass:
            unassigned |= conflicting(conflicts_of(graph, tally), tally)
        self.state = PartialPlan(
            lagrangian=new_lagrangian(rules, tally, change_penalty),
            unassigned=new_queue(np.flatnonzero(unassigned), _priorities(rules, graph, rng)),
            costs=new_costs(rules),
            ejection_penalty=np.full(len(unassigned), _FIRST_PENALTY),
            second_best=np.zeros(tally.company.shape),
            holders=Holders(np.full_like(tally.company, NOBODY), np.zeros(tally.company.shape)),
            ejected_by=np.full(len(unassigned), NOBODY, dtype=np.int64),
            saturated=rules.allowed == 0,
            insertions=np.zeros(1, dtype=np.int64),
        )

    @property
    def unassigned(self) -> int:
        return int(self.state.unassigned.size[0])

    @property
    def annealing_left(self) -> float:
        """Falls from 1 to 0 during an annealing, and is 0 at all other times."""
        left = self._annealing.stop - int(self.state.insertions[0])
        return left / len(self._annealing) if left > 0 else 0.0

    def relative_ejection_costs(self) -> Floats:
        """As multiples of their mean. A point with only one company allowed has 0."""
        may_move = np.count_nonzero(self._rules.allowed, axis=1) > 1
        costs = self.state.holders.ejection_cost.max(axis=1) * may_move
        return costs / costs.mean(where=may_move) if costs.any() else costs

    def learn_from(self, other: "Construction") -> None:
        """Takes over the ejection penalties, multipliers and second-best values."""
        self.state.ejection_penalty[:] = other.state.ejection_penalty
        self._inherit_values(other.state)

    def anneal(self, insertions: int) -> None:
        """Raises the temperature, which then falls over the next so many insertions."""
        made = int(self.state.insertions[0])
        self._annealing = range(made, made + insertions)
        self._inherit_values(self.state)

    def advance(self, stream: Stream, insertions: int) -> int:
        """Makes at most so many insertions. Returns how many were not a point's first."""
        left, points = self.annealing_left, len(self.tally.company)
        parameters = Parameters(
            temperature=_COOLEST * (_HOTTEST / _COOLEST) ** left,
            step_size=min(_STEP_SIZE, _TOTAL_STEP * points / (len(self._annealing) or 1)),
            is_annealing=left > 0,
            is_first_pass=self.is_first_pass,
            ejects=self._ejects,
        )
        # The last are kept for ejected points, so that the plan tends to be complete at the end.
        in_turn = insertions * 7 // 8 if self._ejects and (left or not self.unassigned) else 0
        state = self._rules, self.tally, self._graph, self.state, stream
        repeated = _construct(*state, (in_turn, insertions), parameters)
        self.is_first_pass &= self.unassigned > 0
        return repeated

    def _inherit_values(self, source: PartialPlan) -> None:
        """The multipliers and second-best values. They are scaled down if they have risen far,
        since noise and penalties would then move nothing."""
        own, theirs = self.state.lagrangian, source.lagrangian
        scale = max(1.0, abs(theirs.multiplier).max() / _HIGHEST_INHERITED_MULTIPLIER)
        own.multiplier[:] = theirs.multiplier / scale
        own.split_multiplier[:] = theirs.split_multiplier / scale
        self.state.second_best[:] = source.second_best / scale


def _priorities(rules: Rules, graph: Graph, rng: np.random.Generator) -> Floats:
    """Heavy points fit few companies, and crowded ones may find all taken, so both go first."""
    count, companies = rules.allowed.shape
    degree, noise, weight = graph.degree, rng.random(count), heaviness(rules)
    forbidden = (rules.allowed == 0).sum(axis=1)
    crowding = _CROWDED + forbidden + degree * (0.9 + 0.1 * noise) / (degree.max() + 1)
    priority = np.where(degree >= companies - forbidden, crowding, noise)
    room = np.min(rules.most, axis=1, where=rules.most > 0, initial=np.inf)
    heavy = (rules.amount > _HEAVY_FOR_SOMEONE * room[rules.measure]).any(axis=(1, 2))
    return priority + (heavy & (weight > _HEAVY)) * companies * weight


@kernel
def _construct(
    rules: Rules,
    tally: Tally,
    graph: Graph,
    state: PartialPlan,
    stream: Stream,
    insertions: tuple[int, int],
    parameters: Parameters,
) -> int:
    """Makes the first number of insertions, and up to the second while points are unassigned."""
    points, queue, repeated = len(tally.company), state.unassigned, 0
    period = points // _UPDATES_PER_SWEEP + 1
    for made in range(insertions[1]):
        point, may_sweep = state.insertions[0] % points, made < insertions[0]
        interrupts_chain = parameters.is_annealing and may_sweep and queue.slot[point] == ABSENT
        noise = _NOISE / tally.company.shape[1]
        if queue.size[0] and not (interrupts_chain and random_fraction(stream) > _CHAIN_SHARE):
            point, noise = pop(queue), noise if parameters.is_annealing else _TIE_BREAK
            repeated += state.ejected_by[point] != NOBODY
        elif may_sweep:
            repeated += 1
        else:
            break
        if state.insertions[0] % period == 0:
            _update_costs(rules, tally, state, parameters, period / points)
        state.insertions[0] += 1
        if _insert(rules, tally, graph, state, stream, point, noise, parameters):
            _update_neighbours(rules, tally, graph, state, stream, point, parameters.ejects)
    return repeated


@inlined
def _update_costs(
    rules: Rules, tally: Tally, state: PartialPlan, parameters: Parameters, sweeps: float
) -> None:
    """After so many sweeps over the points."""
    update_multipliers(rules, tally, state.lagrangian, parameters.step_size * sweeps)
    penalty = state.ejection_penalty
    for point in range(len(penalty)):
        penalty[point] -= _PENALTY_FADE * sweeps * (penalty[point] - _LEAST_PENALTY)
        _update_holders(rules, tally, state, point, parameters.temperature)


@inlined
def _insert(
    rules: Rules,
    tally: Tally,
    graph: Graph,
    state: PartialPlan,
    stream: Stream,
    point: int,
    noise: float,
    parameters: Parameters,
) -> bool:
    """Assigns the products that have no company, or else all of them afresh. Returns whether this
    affects the point's neighbours."""
    costs, products = state.costs, index(rules.collects[point])
    for product in range(tally.company.shape[1]):
        products &= ~(index(tally.company[point, product] != NOBODY) << product)
    affects_neighbours = products != 0
    if not products:
        products = index(rules.collects[point])
        unassign(rules, tally, state.lagrangian, point)
    is_crowded = graph.start[point + 1] - graph.start[point] >= tally.serves.shape[1]
    factor = _FIRST_EJECTION_FACTOR if parameters.is_first_pass and is_crowded else 1.0
    penalty = state.ejection_penalty[point]
    insertion = Insertion(point, products, state.ejected_by[point], noise, factor, penalty)
    price_ejections(graph, state.holders, costs, insertion)
    choose_companies(rules, tally, state.lagrangian, costs, stream, insertion)
    state.ejected_by[point] = NOBODY
    tally.used[SPLITS] -= is_split(tally, point)
    for product in range(tally.company.shape[1]):
        if includes(products, product):
            tally.company[point, product] = costs.chosen[product]
            count_product(rules, tally, state.lagrangian, point, product, 1.0)
            affects_neighbours |= costs.ejection[costs.chosen[product]] > 0
    tally.used[SPLITS] += is_split(tally, point)
    for product in range(tally.company.shape[1]):
        if includes(products, product) and not parameters.is_first_pass:
            change = (
                second_best_value(tally, costs, point, product) - state.second_best[point, product]
            )
            state.second_best[point, product] += _SMOOTHING * change
    _update_holders(rules, tally, state, point, parameters.temperature)
    return affects_neighbours


@inlined
def _update_holders(
    rules: Rules, tally: Tally, state: PartialPlan, point: int, temperature: float
) -> None:
    holders, penalty, slot = state.holders, state.ejection_penalty[point], 0
    for product in range(tally.company.shape[1]):
        holders.company[point, product], holders.ejection_cost[point, product] = NOBODY, 0.0
        company = holder(tally, point, product)
        if company != NOBODY:
            regret = _regret(rules, tally, state, point, company)
            holders.company[point, slot] = company
            holders.ejection_cost[point, slot] = penalty + (1 - temperature) * regret
            slot += 1


@inlined
def _regret(rules: Rules, tally: Tally, state: PartialPlan, point: int, company: int) -> float:
    """What would be lost if the company's products at the point went to the second-best ones."""
    regret = 0.0
    for product in range(tally.company.shape[1]):
        if tally.company[point, product] == company:
            value = value_of(rules, state.lagrangian, point, product, company)
            regret += value - state.second_best[point, product]
    return max(regret, 0.0)


@inlined
def _update_neighbours(
    rules: Rules,
    tally: Tally,
    graph: Graph,
    state: PartialPlan,
    stream: Stream,
    point: int,
    ejects: bool,
) -> None:
    """Ejects the neighbours that share a company with the point, and raises the priority of the
    unassigned ones that have lost a free company."""
    queue = state.unassigned
    for company in state.holders.company[point]:
        if company == NOBODY:
            break
        must_eject = ejects and state.costs.ejection[company] > 0
        for edge in range(graph.start[point], graph.start[point + 1]):
            other, priority = index(graph.neighbour[edge]), 0.0
            if queue.slot[other] != ABSENT and not state.saturated[other, company]:
                state.saturated[other, company] = True
                priority = queue.priority[other] + (queue.priority[other] >= _CROWDED)
            if must_eject and tally.serves[other, company]:
                unassign(rules, tally, state.lagrangian, other)
                state.holders.company[other, 0] = NOBODY
                state.ejection_penalty[other] += _PENALTY_RISE
                state.ejected_by[other] = company
                priority = _EJECTED * (1 + random_fraction(stream))
            if priority:
                push(queue, other, priority)
