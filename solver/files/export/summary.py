"""A result's figures and settings, for programs to read."""

import json
import math
from dataclasses import asdict
from typing import Any

from solver.model.result import Result


def summary(result: Result) -> dict[str, Any]:
    """An unlimited or absent figure is None."""
    problem, evaluation, settings = result.problem, result.evaluation, result.settings
    figures = {
        "status": result.status,
        "dispersion": result.dispersion,
        "upper_bound": result.upper_bound,
        "gap": result.gap,
        "distance_unit": "km" if problem.points.geographic else None,
        "bound_explanation": result.bound.explanation or None,
        "points": len(problem.points),
        "split_points": evaluation and evaluation.split_points,
        "changed_points": evaluation and evaluation.changed_points,
        "neighbour_clash": evaluation and evaluation.spread.neighbour_clash,
        "local_majority": evaluation and evaluation.spread.local_majority,
        "seconds": result.seconds,
        "seconds_to_best": result.seconds_to_best,
        "iterations_done": result.iterations,
        "ending": result.ending,
        "reasons": list(result.reasons),
        "violations": list(result.violations),
        "suggestions": [
            {"tau": suggestion.tau, "beta": suggestion.beta, "sigma": suggestion.sigma}
            for suggestion in result.suggestions
        ],
        "advice": list(result.advice),
        "tau": problem.tau,
        "beta": problem.beta,
        "sigma": problem.sigma,
        "locks": len(problem.locks),
        "max_changes": problem.max_changes,
        "merge_distance": problem.points.merge and problem.points.merge.distance,
        "method": settings and settings.method,
        "time_limit": settings and settings.time_limit,
        "iterations": settings and settings.iteration_limit,
        "gap_limit": settings and settings.gap,
        "spread": settings and settings.spreads,
        "paper": asdict(settings.paper) if settings and settings.method == "paper" else None,
        "seed": settings and settings.seed,
    }
    return {key: None if value == math.inf else value for key, value in figures.items()}


def summary_json(result: Result) -> bytes:
    """ASCII, so that it reads the same in whatever encoding it is opened."""
    return (json.dumps(summary(result), indent=2, allow_nan=False) + "\n").encode()
