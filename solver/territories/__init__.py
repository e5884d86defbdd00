"""The land that goes with each point, and so with each company."""

from solver.territories.areas import areas_of
from solver.territories.geojson import territories_geojson
from solver.territories.globe import positions_of
from solver.territories.land import STEPS_PER_DEGREE, outlines
from solver.territories.polygons import Shapes

__all__ = [
    "STEPS_PER_DEGREE",
    "Shapes",
    "areas_of",
    "outlines",
    "positions_of",
    "territories_geojson",
]
