"""What every part needs: array types, the error for bad input, limits, and wording."""

from solver.common.arrays import Bools, Floats, Ints
from solver.common.limits import MAX_FILE_BYTES, MAX_PRODUCTS
from solver.common.wording import counted, listed, number, percent

__all__ = [
    "MAX_FILE_BYTES",
    "MAX_PRODUCTS",
    "Bools",
    "Floats",
    "Ints",
    "counted",
    "listed",
    "number",
    "percent",
]
