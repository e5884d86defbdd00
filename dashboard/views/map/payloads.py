"""What the map's JavaScript is told of points and results."""

import zlib

import numpy as np

from dashboard.views import palette
from dashboard.views.map.layers import pair_layer, result_layers
from dashboard.views.map.packing import packed
from dashboard.views.map.positions import map_positions
from solver import Points, Result
from solver.common import counted
from solver.inputs import GRADES, are_row_ids
from solver.model import Evaluation

_STEPS_PER_UNIT = 2_000_000
"""Positions travel as whole steps: 6 cm on the globe."""


def points_payload(points: Points) -> str:
    positions, plane_unit = map_positions(points)
    return packed(
        {
            "geographic": points.geographic,
            "fingerprint": zlib.crc32(points.coords.tobytes()),
            "positions": np.round(positions * _STEPS_PER_UNIT).astype(np.int32),
            "stepsPerUnit": _STEPS_PER_UNIT,
            "planeUnit": plane_unit,
            "ids": points.ids,
            "ownIds": not are_row_ids(points.ids),
            "names": points.names if any(points.names) else (),
            "users": points.users.tolist(),
            "quality": None if points.quality is None else points.quality.astype(np.uint8),
            "grades": GRADES,
        }
    )


def result_payload(result: Result) -> str:
    evaluation = result.evaluation
    broken = len(result.violations)
    return packed(
        {
            "plan": evaluation and _plan(evaluation),
            "layers": list(result_layers(result)),
            "warning": f"This plan breaks {counted(broken, 'rule')}" if broken else "",
        }
    )


def _plan(evaluation: Evaluation) -> dict[str, object]:
    problem, plan = evaluation.problem, evaluation.plan
    pairs = {pair.company: pair_layer(problem, pair) for pair in evaluation.closest_pairs}
    companies = [
        {
            "name": name,
            "colour": palette.colour(company),
            "shape": palette.shape(company),
            "territory": len(plan.territory(company)),
            "counts": (plan.companies == company).sum(axis=0).tolist(),
            "pair": pairs.get(company),
        }
        for company, name in enumerate(problem.shares.companies)
    ]
    return {
        "products": problem.shares.products,
        "companies": companies,
        "table": plan.companies.astype(np.uint8),
        "splitPoints": evaluation.split_points,
        "pair": next(iter(pairs.values()), None),
    }
