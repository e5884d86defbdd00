"""The default method."""

from solver.search.fast.bisection import maximise_dispersion
from solver.search.fast.feasibility import find_plan
from solver.search.fast.keeping import keep_previous
from solver.search.fast.spreading import spread

__all__ = ["find_plan", "keep_previous", "maximise_dispersion", "spread"]
