"""Distances, neighbours and the conflict graph. Nothing here knows of companies or rules."""

from solver.geometry.distances import (
    EARTH_RADIUS_KM,
    chords,
    embed,
    nearest_others,
    to_chord,
    to_distance,
)

__all__ = ["EARTH_RADIUS_KM", "chords", "embed", "nearest_others", "to_chord", "to_distance"]
