"""The tabu search, which repairs a plan until it keeps every rule at one target distance."""

from solver.search.tabu.search import SPLIT_COST, TabuSearch

__all__ = ["SPLIT_COST", "TabuSearch"]
