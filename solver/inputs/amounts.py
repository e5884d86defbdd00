"""What each point collects of each product."""

import numpy as np

from solver.common.arrays import Floats, frozen
from solver.common.errors import InputError
from solver.inputs.points import Points
from solver.inputs.shares import Shares

USERS_UNIT = "users"
_PLAIN_UNIT = "units"


def amount_table(points: Points, shares: Shares) -> Floats:
    """(points, products): the product's own amount, or else the users. NaN if not collected."""
    table = np.repeat(points.users[:, None], len(shares.products), axis=1)
    for name, amounts in points.amounts.items():
        table[:, shares.product(name, "A column of amounts")] = amounts
    for name, collects in points.collects.items():
        table[~collects, shares.product(name, "A column of products collected")] = np.nan
    for product in np.flatnonzero(np.isnan(table).all(axis=0)):
        raise InputError(
            f"No point collects {shares.products[product]}. Check its column, or remove the "
            "product from the shares."
        )
    return frozen(table)


def units_of(points: Points, shares: Shares) -> tuple[str, ...]:
    """For each product, the word for its amount."""
    units = [USERS_UNIT] * len(shares.products)
    for name in points.amounts:
        units[shares.product(name, "A column of amounts")] = points.units.get(name, _PLAIN_UNIT)
    return tuple(units)
