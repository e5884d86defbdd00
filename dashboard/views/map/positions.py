"""Where points and areas go on Leaflet's map."""

import numpy as np

from solver import Points
from solver.common import Floats

_PLANE_SIDE = 256
"""A plane is scaled to this many map units, so that zoom levels mean the same on every plane."""


def plane_unit(points: Points) -> float | None:
    """The length of one map unit; None on the globe."""
    if points.geographic:
        return None
    return float(np.ptp(points.coords, axis=0).max()) / _PLANE_SIDE or 1.0


def on_map(points: Points, positions: Floats) -> Floats:
    """East and north, in degrees or in the map's units."""
    unit = plane_unit(points)
    return positions if unit is None else (positions - points.coords.min(axis=0)) / unit
