"""The balance rules: how much of each measure each company may hold."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from solver.common.arrays import Floats, frozen
from solver.inputs.points import GRADES, Points
from solver.inputs.shares import Shares

USERS = 0
"""The index of the users measure. Quality grade q is measure q."""

MEASURES = ("users", *(f"{grade} points" for grade in GRADES))

_ROUNDING = 1e-12
"""Relative room for floating-point error, so that a limit met exactly counts as met."""


@dataclass(frozen=True, eq=False)
class Bands:
    """All but `amounts` are (products, measures, companies). Without quality, users is the only
    measure."""

    amounts: Floats
    """(measures, points): what each point adds to each measure."""
    target: Floats
    low: Floats
    """(1 − tolerance) · target, as users read it."""
    high: Floats
    least: Floats
    """The limits that every check uses: whole numbers for a measure that only takes those."""
    most: Floats

    def needed_by(self, companies: ArrayLike) -> Floats:
        """(products, measures): the least that these companies hold together in a feasible plan,
        by their own bands or because the others cannot take the rest."""
        others = np.delete(self.most, np.asarray(companies), axis=2).sum(axis=2)
        rest = self.amounts.sum(axis=1) * (1 - _ROUNDING) - others
        return np.maximum(np.take(self.least, np.asarray(companies), axis=2).sum(axis=2), rest)


def bands_of(points: Points, shares: Shares, tau: float, beta: float) -> Bands:
    grades = [] if points.quality is None else [points.quality == grade for grade in (1, 2, 3)]
    amounts = np.array([points.users, *grades], dtype=float)
    tolerance = np.array([tau, *(beta for _ in grades)])[:, None]
    target = shares.fractions[:, None, :] * amounts.sum(axis=1)[:, None]
    low, high = (1 - tolerance) * target, (1 + tolerance) * target
    least, most = np.maximum(0, low - _ROUNDING * target), high + _ROUNDING * target
    whole = (amounts == np.round(amounts)).all(axis=1)[:, None]
    least, most = np.where(whole, np.ceil(least), least), np.where(whole, np.floor(most), most)
    return Bands(*map(frozen, (amounts, target, low, high, least, most)))
