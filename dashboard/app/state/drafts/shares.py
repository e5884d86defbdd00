"""The table of market shares as it was typed, which may not yet add up."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver import InputError, Shares
from solver.common import Floats


@dataclass(frozen=True, eq=False)
class SharesDraft:
    companies: tuple[str, ...]
    products: tuple[str, ...]
    percentages: Floats
    """(products, companies)."""

    @classmethod
    def of(cls, shares: Shares) -> SharesDraft:
        return cls(shares.companies, shares.products, np.round(100 * shares.fractions, 12))

    def to_shares(self) -> Shares:
        return Shares(self.companies, self.products, self.percentages / 100)

    @property
    def fault(self) -> str | None:
        try:
            self.to_shares()
        except InputError as error:
            return str(error)
        return None

    @property
    def can_be_scaled(self) -> bool:
        """Whether the totals are all that is wrong."""
        return bool((self.percentages.sum(axis=1) > 0).all()) and self.scaled().fault is None

    def scaled(self) -> SharesDraft:
        totals = self.percentages.sum(axis=1, keepdims=True)
        return replace(self, percentages=100 * self.percentages / totals)

    def with_products(self, products: Sequence[str]) -> SharesDraft:
        """A new name takes the shares of a name that went, or else those of the first product."""
        gone = (row for row, name in enumerate(self.products) if name not in products)
        rows = [
            self.products.index(name) if name in self.products else next(gone, 0)
            for name in products
        ]
        return replace(self, products=tuple(products), percentages=self.percentages[rows])
