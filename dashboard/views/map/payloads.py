"""What the map is told of each result: little more than who has which point."""

import numpy as np

from dashboard.views import palette
from dashboard.views.map.layers import pair_layer, result_layers
from dashboard.views.map.packing import packed
from dashboard.views.map.parcels import MOST_AREAS, areas_name
from solver import Result
from solver.common import counted
from solver.model import NOBODY, Evaluation

_MOST_SPLIT_SHARE = 0.2
_MOST_SPLIT_POINTS = 300
"""With more than either, all products at once would be confetti."""


def result_payload(result: Result) -> str:
    evaluation = result.evaluation
    broken = len(result.violations)
    return packed(
        {
            "plan": evaluation and _plan(evaluation),
            "areas": evaluation and areas_name(result.problem.points),
            "mostAreas": MOST_AREAS,
            "layers": list(result_layers(result)),
            "warning": f"This plan breaks {counted(broken, 'rule')}" if broken else "",
        }
    )


def mostly_split(evaluation: Evaluation) -> bool:
    most = min(_MOST_SPLIT_POINTS, _MOST_SPLIT_SHARE * len(evaluation.problem.points))
    return evaluation.split_points > max(most, 10)


def _plan(evaluation: Evaluation) -> dict[str, object]:
    problem, plan = evaluation.problem, evaluation.plan
    shares = problem.shares
    pairs = {pair.company: pair_layer(problem, pair) for pair in evaluation.closest_pairs}
    companies = [
        {
            "name": name,
            "colour": palette.colour(company),
            "shape": palette.shape(company),
            "texture": palette.texture(company),
            "territory": len(plan.territory(company)),
            "counts": (plan.companies == company).sum(axis=0).tolist(),
            "pair": pairs.get(company),
        }
        for company, name in enumerate(shares.companies)
    ]
    columns = {
        shares.product(name, "The points"): i for i, name in enumerate(problem.points.amounts)
    }
    unserved = problem.collected & (plan.companies == NOBODY)
    return {
        "products": shares.products,
        "units": problem.units,
        "amountColumns": [columns.get(product) for product in range(len(shares.products))],
        "companies": companies,
        # NOBODY becomes 255, which is no company's index.
        "table": plan.companies.astype(np.uint8),
        "vacancy": "No company" if unserved.any() else "Not collected",
        "splitPoints": evaluation.split_points,
        "mostlySplit": mostly_split(evaluation),
        "pair": next(iter(pairs.values()), None),
    }
