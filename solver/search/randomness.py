"""Random numbers for kernels. Each run owns its stream, so concurrent runs stay reproducible."""

import numpy as np
from numpy.typing import NDArray

from solver.common.arrays import Floats
from solver.kernels import inlined

Stream = NDArray[np.uint64]


def new_stream(rng: np.random.Generator) -> Stream:
    return rng.integers(1, 2**63, size=1, dtype=np.uint64)


@inlined
def _next_bits(stream: Stream) -> int:
    """31 bits from a 64-bit linear congruential generator, with Knuth's MMIX constants."""
    stream[0] = stream[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(stream[0] >> np.uint64(33))  # type: ignore[return-value]


@inlined
def random_below(stream: Stream, limit: int) -> int:
    return (_next_bits(stream) * limit) >> 31


@inlined
def random_fraction(stream: Stream) -> float:
    """Uniform in (0, 1)."""
    return (_next_bits(stream) + 0.5) / 2147483648.0


@inlined
def add_noise(stream: Stream, values: Floats, most: float) -> None:
    """Adds up to `most` to each value. The amounts follow a random stride from a random start, so
    any two are independent, at the price of two draws."""
    start, stride = _next_bits(stream), _next_bits(stream)
    for place in range(len(values)):
        values[place] += most / 2**31 * ((start + place * stride) & (2**31 - 1))


@inlined
def next_in_walk(place: int, stride: int, size: int) -> int:
    """A walk from a random place by a random stride samples as well as draws do, and far sooner."""
    return place + stride - (size if place + stride >= size else 0)
