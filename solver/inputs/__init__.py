"""What a planner brings: points, shares and locks."""

from solver.inputs.locks import FREE
from solver.inputs.points import GRADES, are_row_ids

__all__ = ["FREE", "GRADES", "are_row_ids"]
