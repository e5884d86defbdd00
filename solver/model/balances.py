"""What each company holds, against its band."""

from dataclasses import dataclass

import numpy as np

from solver.model.bands import MEASURES
from solver.model.result import Result, require_plan


@dataclass(frozen=True)
class Balance:
    """What one company holds of one measure for one product, against its target."""

    product: str
    measure: str
    company: str
    share: float
    target: float
    low: float
    high: float
    held: float
    within: bool

    @property
    def deviation(self) -> float | None:
        """As a fraction of the target; None where the target is 0."""
        return self.held / self.target - 1 if self.target else None


def balances(result: Result) -> tuple[Balance, ...]:
    """By product, then measure, then company."""
    evaluation = require_plan(result)
    shares, bands, held = result.problem.shares, result.problem.bands, evaluation.held
    within = (bands.least <= held) & (held <= bands.most)
    for violation in evaluation.violations:
        if violation.rule == "share":  # broken even by a point without users
            within[violation.product, :, violation.company] = False
    return tuple(
        Balance(
            product=shares.products[band[0]],
            measure=MEASURES[band[1]],
            company=shares.companies[band[2]],
            share=float(shares.fractions[band[0], band[2]]),
            target=float(bands.target[band]),
            low=float(bands.low[band]),
            high=float(bands.high[band]),
            held=float(held[band]),
            within=bool(within[band]),
        )
        for band in np.ndindex(held.shape)
    )
