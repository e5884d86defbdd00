"""The problem, a plan for it, and every figure that describes that plan."""

from solver.model.balances import Balance, balances
from solver.model.bands import MEASURES, USERS
from solver.model.evaluation import Evaluation, Pair
from solver.model.paper_settings import PAPER_RULES, Neighbourhood
from solver.model.plan import record_of
from solver.model.problem import TOLERANCE_LABELS, Tolerance, default_sigma
from solver.model.result import Ending, Phase, Progress, Suggestion, require_plan
from solver.model.settings import Method, Settings

__all__ = [
    "MEASURES",
    "PAPER_RULES",
    "TOLERANCE_LABELS",
    "USERS",
    "Balance",
    "Ending",
    "Evaluation",
    "Method",
    "Neighbourhood",
    "Pair",
    "Phase",
    "Progress",
    "Settings",
    "Suggestion",
    "Tolerance",
    "balances",
    "default_sigma",
    "record_of",
    "require_plan",
]
