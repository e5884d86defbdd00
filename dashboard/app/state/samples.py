"""The samples, read once for all tabs."""

from dataclasses import replace
from functools import cache

from sample_data import SAMPLES, Sample
from solver import Points, Problem


@cache
def problem_of(sample: Sample) -> Problem:
    """Its credit travels with the points, into scenarios and saved workspaces."""
    problem = sample.problem()
    notes = (_credit(sample), *problem.points.notes)
    return replace(problem, points=replace(problem.points, notes=notes))


def sample_of(points: Points) -> Sample | None:
    return next((sample for sample in SAMPLES if _credit(sample) in points.notes), None)


def _credit(sample: Sample) -> str:
    return f"{sample.title}. {sample.description}"
