"""Why there is no plan, or no dispersion, and what would help."""

from solver.diagnosis.addresses import Crowding, crowded_addresses, crowding_in
from solver.diagnosis.reasons import reasons_for
from solver.diagnosis.suggestions import suggest

__all__ = ["Crowding", "crowded_addresses", "crowding_in", "reasons_for", "suggest"]
