"""Why there is no plan, or no dispersion, and what would help."""

from solver.diagnosis.reasons import reasons_for

__all__ = ["reasons_for"]
