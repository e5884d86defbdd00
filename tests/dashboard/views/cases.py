"""Results small enough to work out by hand."""

from dataclasses import replace

import numpy as np

from solver.generator import generate
from solver.inputs.points import Points
from solver.inputs.shares import Shares
from solver.model.evaluation import evaluate
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.result import Bound, Result
from solver.model.settings import Settings

HOSTILE = (
    "<img src=x onerror=window.hacked=1>",
    "</script><b>x</b>",
    "{{7*7}} {% x",
    "=1+1 ![a](b) %{x} &amp;",
    'map_div2 "Köln" \\ alert(coords);',
    "<!--<script>",
)

# Six points on a line, one apart. Each company is due 30 users of each product.
LINE = Problem(
    Points.at([(x, 0) for x in range(6)], users=[10] * 6, quality=[1, 1, 2, 2, 3, 3]),
    Shares(("A", "B"), ("cool", "other"), np.full((2, 2), 0.5)),
    sigma=2,
)
ALTERNATING = [[0, 0], [1, 1]] * 3
CLUMPED = [[0, 0], [1, 1], [1, 1], [0, 0], [0, 0], [1, 1]]
LOPSIDED = [[0, 0], [0, 1], [0, 0], [1, 1], [0, 0], [1, 1]]
"""A holds 40 users of cool, and both good points."""

# Tonnes of cool, which the last point does not collect, and users of other, in two regions.
SCHEME = Problem(
    replace(
        LINE.points,
        amounts={"cool": np.array([2, 2, 2, 1, 3, np.nan])},
        units={"cool": "tonnes"},
        regions=("West",) * 3 + ("East",) * 3,
    ),
    LINE.shares,
    sigma=6,
    rho=0.1,
)
WEST_TO_A = [[0, 0], [0, 1], [0, 0], [1, 1], [1, 0], [-1, 1]]
"""A has all the cool of the West."""

CROWDING = Bound(
    2, "crowding", "These 3 points lie within 2, and there are 2 companies.", (0, 1, 2)
)


def solved(companies, problem=LINE, **fields):
    evaluation = None if companies is None else evaluate(problem, Plan(np.array(companies)))
    defaults = {"bound": CROWDING, "settings": Settings(), "ending": "proof", "seconds": 0.02}
    return Result(problem, evaluation, **defaults | fields)


def hostile():
    """Six towns along the 50th parallel, where every name tries to be markup."""
    points = replace(
        Points.at([(50, 8 + x) for x in range(6)], geographic=True, quality=[1, 1, 2, 2, 3, 3]),
        ids=HOSTILE[::-1],
        names=HOSTILE,
        regions=HOSTILE,
    )
    problem = Problem(points, Shares(HOSTILE, HOSTILE[:2], np.full((2, 6), 1 / 6)))
    return solved([[0, 1], [1, 1], [2, 2], [3, 3], [4, 5], [0, 0]], problem, ending="time")


def dealt(points, companies, **options):
    """A random plan of a random instance."""
    problem = generate(points, companies, **options)
    shape = points, len(problem.shares.products)
    plan = np.random.default_rng(0).integers(companies, size=shape)
    return solved(plan, problem, bound=Bound(), ending="time")
