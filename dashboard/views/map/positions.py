"""Where points go on Leaflet's map."""

import numpy as np

from solver import Points
from solver.common import Floats

_PLANE_SIDE = 256
"""A plane is scaled to this many map units, so that zoom levels mean the same on every plane."""


def map_positions(points: Points) -> tuple[Floats, float | None]:
    """North and east of each point and, on a plane, the length of one map unit."""
    if points.geographic:
        lat, lon = points.coords.T
        return np.column_stack([lat, _unbroken(lon)]), None
    unit = float(np.ptp(points.coords, axis=0).max()) / _PLANE_SIDE or 1.0
    return (points.coords - points.coords.min(axis=0))[:, ::-1] / unit, unit


def _unbroken(lon: Floats) -> Floats:
    """Cuts the globe at the widest gap between points, so Fiji's lie at 179° and 181°."""
    ordered = np.sort(lon)
    gaps = np.diff(ordered, prepend=ordered[-1] - 360)
    return np.where(lon < ordered[gaps.argmax()], lon + 360, lon)
