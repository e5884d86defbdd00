"""The δ rule, the tenure and the incumbent rule, on values worked by hand."""

import numpy as np
import pytest

from solver import PaperSettings
from solver.search.paper.fitness import ByRule, Score
from solver.search.paper.oscillation import HEAVIEST, LIGHTEST, Oscillation
from solver.search.paper.tabu import random_tenure


def score(dispersion=0.5, users=0.0, quality=0.0, splits=0.0):
    return Score(dispersion, ByRule(users, quality, splits))


def weights_after(scores, **settings):
    """The δ in force in each iteration; the first score is the initial solution's."""
    oscillation, weights = Oscillation(PaperSettings(**settings)), []
    for iteration, latest in enumerate(scores, start=1):
        oscillation.observe(latest)
        oscillation.update(iteration)
        weights.append(oscillation.weights)
    return weights


def test_delta_changes_every_mu_iterations_by_what_the_last_mu_bar_solutions_did():
    scores = [score(quality=1)] * 7 + [score(users=1, splits=1), *[score(users=1)] * 2]
    weights = weights_after(scores)
    assert weights[:9] == [(1, 1, 1)] * 9
    assert weights[9] == (1.5, 1 / 1.5, 1)


def test_mu_and_mu_bar_can_differ_by_rule():
    weights = weights_after([score(1, 1, 1, 1)] * 6, gamma=2, mu=(1, 2, 3), mu_bar=(1, 1, 4))
    assert weights == [(2, 1, 1), (4, 2, 1), (8, 2, 1), (16, 4, 1), (32, 4, 1), (64, 8, 2)]


def test_without_oscillation_every_delta_stays_at_one():
    assert weights_after([score(users=1)] * 50, oscillation=False)[-1] == (1, 1, 1)


def test_delta_stays_finite_and_positive_in_a_long_run():
    assert weights_after([score(users=1)] * 3000, mu=1)[-1] == (HEAVIEST, LIGHTEST, LIGHTEST)


def test_the_tenure_covers_its_range_with_both_ends():
    rng = np.random.default_rng(0)
    assert {random_tenure(PaperSettings(), rng) for _ in range(500)} == set(range(5, 16))


@pytest.mark.parametrize(
    ("candidate", "best", "improves"),
    [
        (score(0.6), score(0.5), True),
        (score(0.5), score(0.5), False),
        (score(0.9, users=0.001), score(0.1), False),
        (score(0.1), score(0.9, users=0.001), True),
        (score(0.1, users=0.2), score(0.9, quality=0.2, splits=0.1), True),
        (score(0.9, users=0.3), score(0.1, quality=0.2), False),
    ],
)
def test_feasibility_comes_before_dispersion_in_the_incumbent_rule(candidate, best, improves):
    assert candidate.improves_on(best) == improves
