"""The companies, the products, and each company's market share of each product."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from solver.common import wording
from solver.common.arrays import Floats, frozen
from solver.common.errors import InputError
from solver.common.limits import MAX_COMPANIES, MAX_PRODUCTS, require_at_most


@dataclass(frozen=True, eq=False)
class Shares:
    companies: tuple[str, ...]
    products: tuple[str, ...]
    fractions: Floats
    """(products, companies); each row adds up to 1."""
    notes: tuple[str, ...] = ()
    """What was guessed or assumed while reading."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "companies", tuple(self.companies))
        object.__setattr__(self, "products", tuple(self.products))
        _check_names(self.companies, MAX_COMPANIES, "companies")
        _check_names(self.products, MAX_PRODUCTS, "products")
        fractions = np.array(self.fractions, dtype=float)
        if fractions.shape != (len(self.products), len(self.companies)):
            raise InputError("The shares need one row per product and one column per company.")
        for product, row in zip(self.products, fractions, strict=True):
            if not (row >= 0).all():
                raise InputError(f"A share of {product} is negative or missing.")
            if abs(row.sum() - 1) > 1e-6:
                raise InputError(
                    f"The shares of {product} add up to {100 * row.sum():.8g}%, not 100%."
                )
            # Rescaling a row that is already right would change its last bits on every load.
            if abs(row.sum() - 1) > 1e-14:
                row /= row.sum()
        object.__setattr__(self, "fractions", frozen(fractions))


def _check_names(names: tuple[str, ...], limit: int, things: str) -> None:
    if not names:
        raise InputError(f"The shares name no {things}.")
    require_at_most(len(names), limit, things)
    if not all(name.strip() for name in names):
        raise InputError(f"One of the {things} has no name.")
    if repeated := [name for name, uses in Counter(names).items() if uses > 1]:
        raise InputError(f"These {things} are named more than once: {wording.listed(repeated)}.")
