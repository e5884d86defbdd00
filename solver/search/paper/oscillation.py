"""Strategic oscillation: a rule's weight δ rises while the rule is broken, and falls while kept."""

from solver.model.paper_settings import PAPER_RULES, PaperSettings, per_rule
from solver.search.paper.fitness import ByRule, Score

LIGHTEST, HEAVIEST = 1e-6, 1e6
"""The paper sets no limits, but a rule that is never kept would take its δ to infinity."""


class Oscillation:
    def __init__(self, settings: PaperSettings) -> None:
        self.weights = ByRule(1.0, 1.0, 1.0)
        self._settings = settings
        self._broken_in_a_row = [0] * len(PAPER_RULES)
        self._kept_in_a_row = [0] * len(PAPER_RULES)

    def observe(self, score: Score) -> None:
        for rule, penalty in enumerate(score.penalties):
            self._broken_in_a_row[rule] = self._broken_in_a_row[rule] + 1 if penalty else 0
            self._kept_in_a_row[rule] = 0 if penalty else self._kept_in_a_row[rule] + 1

    def update(self, iteration: int) -> None:
        if self._settings.oscillation:
            periods = per_rule(self._settings.mu)
            self.weights = ByRule._make(
                self._adjusted(rule) if iteration % periods[rule] == 0 else weight
                for rule, weight in enumerate(self.weights)
            )

    def _adjusted(self, rule: int) -> float:
        weight, gamma = self.weights[rule], self._settings.gamma
        looked_back_on = per_rule(self._settings.mu_bar)[rule]
        if self._broken_in_a_row[rule] >= looked_back_on:
            return min(weight * gamma, HEAVIEST)
        if self._kept_in_a_row[rule] >= looked_back_on:
            return max(weight / gamma, LIGHTEST)
        return weight
