"""Whether a search is still getting anywhere."""

import math

_PROGRESS = 0.9
"""The violations must fall to this fraction of their lowest to count as progress."""


class Headway:
    def __init__(self, iteration: int) -> None:
        self._began = self._progressed = iteration
        self._lowest = math.inf

    def note(self, violations: float, iteration: int) -> None:
        if violations < _PROGRESS * self._lowest:
            self._lowest, self._progressed = violations, iteration

    def has_ended(self, iteration: int, patience: float) -> bool:
        """Without progress for `patience` iterations, plus those that progress took."""
        return iteration >= 2 * self._progressed - self._began + patience
