"""Brings every company close to its target amount, the worst-off first, and then to its share of
the points.

This is progressive filling, as in max-min fairness: all bands are narrowed to one level, and the
level falls. A company that the tabu search cannot bring within a level keeps what it has reached,
and the others go on without it.
"""

import numpy as np

from solver.common.arrays import Bools, Floats
from solver.search.stages.refinement import SAVING_SPLITS, USUAL_SPLITS, Refinement
from solver.search.tally import CHANGES, Rules

_RATIOS = 0, 0.5, 0.8, 0.95
"""One for each pass: the next level, as a part of the worst deviation. The first pass goes straight
to the aim, which most companies reach."""
_PATIENCE = 500
_BLAMED = 0.3
"""After a failure, all bands whose weight rose to this part of the highest are left behind."""
_ROUNDING = 1e-12
"""Of a target. The aim is met with this to spare, and a deviation that was reached, despite it."""


def balance(refinement: Refinement) -> None:
    run, problem = refinement.run, refinement.run.problem
    aim, rules = run.settings.aim_in_force, refinement.rules
    assert aim is not None
    counts = list(range(len(problem.measures), len(refinement.measures)))
    if not rules.budget[CHANGES] and (rules.previous >= 0)[problem.collected].all():
        run.finish()  # no point may move
        return
    with run.within(0.8 if counts else 1):
        _Bands(refinement, problem.amount_rows, aim, least_room=0).narrow(is_main_aim=True)
    if counts:
        _Bands(refinement, counts, problem.beta, least_room=1).narrow(is_main_aim=False)
    refinement.save()


class _Bands:
    """The bands of some measures. All arrays are (these measures, companies), and deviations are
    fractions of the target."""

    def __init__(
        self, refinement: Refinement, rows: list[int], aim: float, least_room: float
    ) -> None:
        self._refinement, self._rows, self._outer = refinement, rows, refinement.rules
        measures = [refinement.measures[row] for row in rows]
        self._target = np.array([measure.target for measure in measures])
        self._is_whole = np.array([[(one.amounts % 1 == 0).all()] for one in measures])
        self._aim = np.maximum(aim - _ROUNDING, self._relative(least_room) + 3 * _ROUNDING)

    def narrow(self, is_main_aim: bool) -> None:
        run = self._refinement.run
        for ratio in _RATIOS:
            movable = self._target > 0
            while not run.interrupted():
                if is_main_aim:
                    run.report(figure=float(self._deviation.max()))
                off = movable & (self._deviation > self._aim)
                if not off.any():
                    break
                level = np.maximum(self._aim, ratio * self._deviation[off].max())
                movable &= ~self._try_level(level, movable)
            if is_main_aim and ratio:  # the later passes gain little, and run only as time allows
                run.finish()
        self._refinement.rules = self._rules(np.maximum(self._aim, self._deviation + _ROUNDING))

    def _try_level(self, level: Floats, movable: Bools) -> Bools:
        """Tries to bring the movable companies within the level. Returns who is to blame if that
        fails."""
        deviation = self._deviation
        moving = movable & (deviation > level)
        # What one company cannot hold, others must. So the better-off may give way, as far as an
        # even division of the misplaced amount would take them.
        misplaced = (deviation * self._target).sum(axis=1, keepdims=True) / 2
        others = self._target.sum(axis=1, keepdims=True) - self._target.max(axis=1, keepdims=True)
        even = np.divide(misplaced, others, out=np.zeros_like(others), where=others > 0)
        giving_way = movable * np.minimum(level, even)
        staying = np.maximum.reduce([self._aim, deviation + _ROUNDING, giving_way])
        rules = self._rules(np.where(moving, level - _ROUNDING, staying))

        least, most = rules.least[self._rows], rules.most[self._rows]
        total = self._refinement.tally.held[self._rows].sum(axis=1) * [[1 + _ROUNDING], [1]]
        cannot_add_up = (least.sum(axis=1) > total[0]) | (most.sum(axis=1) < total[1])
        for impossible in (least > most, cannot_add_up[:, None]):
            if (moving & impossible).any():
                return moving & impossible
        split_costs = USUAL_SPLITS if self._refinement.has_failed else SAVING_SPLITS
        if self._refinement.repair(rules, _PATIENCE, split_costs=split_costs):
            return moving & (self._deviation > level)
        difficulty = self._refinement.difficulty[self._rows] * moving
        return moving & (difficulty >= _BLAMED * difficulty.max())

    @property
    def _deviation(self) -> Floats:
        return self._relative(np.abs(self._refinement.tally.held[self._rows] - self._target))

    def _relative(self, amounts: Floats | float) -> Floats:
        target = self._target
        return np.divide(amounts, target, out=np.zeros(target.shape), where=target > 0)

    def _rules(self, deviation: Floats) -> Rules:
        """The rules, with bands that allow this deviation, and never more than at the outset."""
        low, high = self._target * (1 - deviation), self._target * (1 + deviation)
        low = np.where(self._is_whole, np.ceil(low), low)
        high = np.where(self._is_whole, np.floor(high), high)
        high[self._target == 0] = np.inf
        least, most = self._outer.least.copy(), self._outer.most.copy()
        least[self._rows] = np.maximum(least[self._rows], low)
        most[self._rows] = np.minimum(most[self._rows], high)
        return self._outer._replace(least=least, most=most)
