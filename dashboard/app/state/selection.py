"""The points that the planner is working on."""

from dataclasses import dataclass

import numpy as np

from solver import Problem
from solver.common import Bools


@dataclass(frozen=True, eq=False)
class Selection:
    points: tuple[int, ...] = ()
    only: Bools | None = None
    """(points, products): for a company's points, its own products and not its rivals'."""

    def cells(self, problem: Problem, product: str | None = None) -> Bools:
        """(points, products): what is selected and collected, of one product or all."""
        cells = np.zeros(problem.collected.shape, dtype=bool)
        cells[list(self.points)] = [product in (None, name) for name in problem.shares.products]
        return cells & problem.collected & (True if self.only is None else self.only)
