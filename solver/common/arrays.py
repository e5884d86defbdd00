"""Array types, and the means to keep the model's arrays immutable."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]


def frozen(values: ArrayLike, dtype: DTypeLike | None = None) -> NDArray[Any]:
    """A read-only copy, so that neither side can change the other's data."""
    array = np.array(values, dtype=dtype, order="C")
    array.flags.writeable = False
    return array
