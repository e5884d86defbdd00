"""An earlier plan, by names, and how it maps onto today's points and companies."""

from solver.matching.record import PlanRecord
from solver.matching.succession import Succession, likely_succession

__all__ = ["PlanRecord", "Succession", "likely_succession"]
