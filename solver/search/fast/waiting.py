"""The points that wait for a company, most urgent first: a binary heap whose keys can rise."""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Floats, Ints
from solver.kernels import inlined, step

ABSENT = -1


class Waiting(NamedTuple):
    heap: Ints
    size: Ints
    """One counter."""
    slot: Ints
    """Each point's place in the heap, or ABSENT."""
    urgency: Floats


def new_waiting(points: Ints, urgency: Floats) -> Waiting:
    heap, slot = np.full((2, len(urgency)), ABSENT, dtype=np.int64)
    heap[: len(points)] = points[np.argsort(-urgency[points])]
    slot[heap[: len(points)]] = np.arange(len(points))
    return Waiting(heap, np.array([len(points)], dtype=np.int64), slot, urgency)


@step
def urge(waiting: Waiting, point: int, urgency: float) -> None:
    """Enters a point, or raises its urgency."""
    heap, slot = waiting.heap, waiting.slot[point]
    if slot == ABSENT:
        slot = waiting.size[0]
        waiting.size[0] += 1
    else:
        urgency = max(urgency, waiting.urgency[point])
    while slot and waiting.urgency[heap[(slot - 1) // 2]] < urgency:
        heap[slot] = heap[(slot - 1) // 2]
        waiting.slot[heap[slot]], slot = slot, (slot - 1) // 2
    heap[slot], waiting.slot[point], waiting.urgency[point] = point, slot, urgency


@inlined
def most_urgent(waiting: Waiting) -> int:
    """Takes it out."""
    heap, urgency = waiting.heap, waiting.urgency
    size = waiting.size[0] = waiting.size[0] - 1
    first, last, slot, child = heap[0], heap[size], 0, 1
    while child < size:
        child += child + 1 < size and urgency[heap[child + 1]] > urgency[heap[child]]
        if urgency[heap[child]] <= urgency[last]:
            break
        heap[slot], waiting.slot[heap[child]] = heap[child], slot
        slot, child = child, 2 * child + 1
    heap[slot], waiting.slot[last] = last, slot
    waiting.slot[first] = ABSENT
    return first
