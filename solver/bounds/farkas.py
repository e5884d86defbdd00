"""Proofs that rows · x ≤ limits has no solution with 0 ≤ x ≤ 1.

Multipliers y ≥ 0 are such a proof if y · (rows · x − limits) is positive even at the x that makes
it smallest, which takes one product to check. They are sought by the preconditioned primal-dual
iteration of Pock and Chambolle. Unlike a library's simplex, it stops at once when asked, and its
answer does not rest on a solver's tolerances.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from solver.common.arrays import Floats

_CHECK_EVERY = 20
_SATISFIED = 1e-3
_MARGIN = 1e-9
"""Relative to the terms of the check: far above their rounding error."""


class Outcome(NamedTuple):
    multipliers: Floats | None = None
    satisfiable: bool = False
    """So nearly that more steps would not find a proof."""


def find_certificate(
    rows: csr_array, limits: Floats, steps: int, stop: Callable[[], bool]
) -> Outcome:
    magnitude = abs(rows)
    entries = np.maximum(np.diff(rows.indptr), 1)
    scale = entries / np.maximum(magnitude.sum(axis=1), 1e-300)
    rows, limits = csr_array(rows.multiply(scale[:, None])), limits * scale
    columns = rows.T.tocsr()
    dual_step, primal_step = 1 / entries, 1 / np.maximum(abs(columns).sum(axis=1), 1e-300)

    point = np.zeros(rows.shape[1])
    multipliers = earlier = np.zeros(rows.shape[0])
    for taken in range(1, steps + 1):
        moved = np.clip(point - primal_step * (columns @ multipliers), 0, 1)
        multipliers = np.maximum(0, multipliers + dual_step * (rows @ (2 * moved - point) - limits))
        point = moved
        if taken % _CHECK_EVERY == 0:
            # Without a solution the multipliers drift along a proof, so their drift is tried too.
            for trial in (multipliers, np.maximum(0, multipliers - earlier)):
                lowest = np.minimum(columns @ trial, 0).sum() - trial @ limits
                if lowest > _MARGIN * (trial @ (entries + abs(limits))):
                    return Outcome(trial * scale)
            if (rows @ point - limits).max() < _SATISFIED:
                return Outcome(satisfiable=True)
            if taken & (taken - 1) == 0 or taken % (10 * _CHECK_EVERY) == 0:
                earlier = multipliers
            if stop():
                break
    return Outcome()
