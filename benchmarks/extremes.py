"""Lattices, where many distances tie, and the largest problem that Dispersa takes."""

import itertools
import time

import numpy as np

from benchmarks.measuring import Options, as_seconds, print_header, print_row
from solver import Points, Problem, Shares, solve
from solver.common import MAX_COMPANIES, MAX_POINTS, MAX_PRODUCTS
from solver.generator import generate

_SQUARES = list(itertools.product(range(100), repeat=2))
_TRIANGLES = [(x + y % 2 / 2, y * 0.75**0.5) for x, y in _SQUARES]
LATTICES = (
    # name, positions, and for some numbers of companies the square of the best known pattern's step
    ("A row of 20,000", [(x, 0) for x in range(20_000)], {10: 100}),
    ("100 × 100 squares", _SQUARES, {4: 4, 5: 5, 6: 5, 8: 8, 10: 10, 13: 13}),
    ("100 × 100 triangles", _TRIANGLES, {3: 3, 4: 4, 7: 7, 12: 12, 19: 19}),
)
LATTICE_SECONDS, LARGEST_SECONDS = 10, 60


def measure(_: Options) -> None:
    print_header("Lattice", "Companies", "At the best known pattern", "Slowest of those")
    for name, coords, patterns in LATTICES:
        results = {
            m: solve(_lattice(coords, m), time_limit=LATTICE_SECONDS, spread=False)
            for m in patterns
        }
        reached = {
            m: result.seconds_to_best or 0
            for m, result in results.items()
            if result.feasible and (result.dispersion or 0) ** 2 > patterns[m] - 1e-6
        }
        companies = (", ".join(map(str, counts)) for counts in (patterns, reached))
        print_row(name, *companies, as_seconds(max(reached.values(), default=0)))
    print()
    print_header("Products", "Gap", "Longest wait for Stop")
    for products in (2, MAX_PRODUCTS):
        print_row(products, *_largest(products))


def _lattice(coords: list, companies: int) -> Problem:
    drawn = generate(len(coords), companies, noise=0)
    points = Points.at(coords, users=drawn.points.users, quality=drawn.points.quality)
    even = np.full(drawn.shares.fractions.shape, 1 / companies)
    return Problem(points, Shares(drawn.shares.companies, drawn.shares.products, even))


def _largest(products: int) -> tuple[str, str]:
    """Stop would have been answered at the next time that it was asked for."""
    problem, asked = generate(MAX_POINTS, MAX_COMPANIES, products=products), []

    def never() -> bool:
        asked.append(time.perf_counter())
        return False

    result = solve(problem, time_limit=LARGEST_SECONDS, stop=never)
    return "no plan" if result.gap is None else f"{result.gap:.1%}", as_seconds(max(np.diff(asked)))
