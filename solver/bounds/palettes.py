"""Which points must make do with how few companies."""

from typing import NamedTuple

import numpy as np

from solver.common import wording
from solver.common.arrays import Bools
from solver.model.problem import Problem


class Palette(NamedTuple):
    """Each of these points collects one of these products, so one of their companies serves it."""

    points: Bools
    products: Bools
    companies: int

    def scope(self, problem: Problem) -> str:
        """' for fridges', or nothing when that would be all of the products."""
        names = [problem.shares.products[product] for product in np.flatnonzero(self.products)]
        return "" if self.products.all() else f" for {wording.listed(names)}"


def palettes_of(problem: Problem) -> list[Palette]:
    """For the companies of each product, and for all; fewest companies first. One is left out if
    an earlier one has all its points."""
    sharing = problem.shares.fractions > 0
    palettes: list[Palette] = []
    for companies in sorted([*sharing, sharing.any(axis=0)], key=np.count_nonzero):
        products = np.all(sharing <= companies, axis=1)
        points = np.any(problem.collected[:, products], axis=1)
        if not any((points <= earlier.points).all() for earlier in palettes):
            palettes.append(Palette(points, products, int(companies.sum())))
    return palettes
