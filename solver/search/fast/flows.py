"""What one company would pass to another, net, in the few measures that a trade touches."""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Bools, Floats, Ints
from solver.kernels import inlined
from solver.search.tally import Rules


class Flows(NamedTuple):
    """A row for each of several trades."""

    amount: Floats
    """(rows, measures), like `is_touched` and `touched`."""
    is_touched: Bools
    touched: Ints
    """The first `size[row]` of a row are its measures."""
    size: Ints


def new_flows(rules: Rules, rows: int) -> Flows:
    shape = rows, len(rules.least)
    touched, size = np.zeros(shape, np.int64), np.zeros(rows, np.int64)
    return Flows(np.zeros(shape), np.zeros(shape, bool), touched, size)


@inlined
def clear_flow(flows: Flows, row: int) -> None:
    for entry in range(flows.size[row]):
        measure = flows.touched[row, entry]
        flows.amount[row, measure], flows.is_touched[row, measure] = 0.0, False
    flows.size[row] = 0


@inlined
def add_flow(rules: Rules, flows: Flows, row: int, point: int, product: int, sign: float) -> None:
    for layer in range(rules.measure.shape[2]):
        measure = rules.measure[point, product, layer]
        flows.amount[row, measure] += sign * rules.amount[point, product, layer]
        if not flows.is_touched[row, measure]:
            flows.is_touched[row, measure], flows.touched[row, flows.size[row]] = True, measure
            flows.size[row] += 1
