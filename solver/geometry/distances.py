"""Distances and nearest neighbours, on the globe and on a plane.

Geographic points are placed on a sphere in three dimensions. The straight line between two of
them, the chord, grows with their great-circle distance, so the search and the bounds compare
chords and only what users read is converted. On a plane, chord and distance are the same.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from solver.common.arrays import Floats, Ints

EARTH_RADIUS_KM = 6371.0088


def embed(coords: Floats, geographic: bool) -> Floats:
    """(points, 3) positions; a plane lies at height 0."""
    if not geographic:
        return np.column_stack([coords, np.zeros(len(coords))])
    lat, lon = np.radians(coords).T
    # A pole, and a place on the antimeridian, have several spellings but one position.
    lon = np.where(abs(coords[:, 0]) == 90, 0, np.where(coords[:, 1] == -180, np.pi, lon))
    unit = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    return EARTH_RADIUS_KM * unit


def chords(space: Floats, first: ArrayLike, second: ArrayLike) -> Floats:
    step = space[np.asarray(first)] - space[np.asarray(second)]
    return np.sqrt(step[..., 0] ** 2 + step[..., 1] ** 2 + step[..., 2] ** 2)


def to_distance(chord: float, geographic: bool) -> float:
    if not geographic or math.isinf(chord):
        return float(chord)
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, chord / (2 * EARTH_RADIUS_KM)))


def to_chord(distance: float, geographic: bool) -> float:
    if not geographic or math.isinf(distance):
        return float(distance)
    return 2 * EARTH_RADIUS_KM * math.sin(min(math.pi / 2, distance / (2 * EARTH_RADIUS_KM)))


def nearest_others(space: Floats, count: int) -> Ints:
    """(points, count): each point's nearest other points, nearest first; fewer if few exist.

    A k-d tree takes quadratic time on a crowd at one address, so such a crowd enters it with a
    few members only, and its members take the next ones in the crowd as their neighbours.
    """
    total = len(space)
    count = min(count, total - 1)
    nearest = np.empty((total, max(count, 0)), dtype=np.int64)
    if count <= 0:
        return nearest
    order = np.lexsort(space.T)
    moved = np.r_[True, (np.diff(space[order], axis=0) != 0).any(axis=1)]
    address = np.cumsum(moved) - 1
    first, crowd = np.flatnonzero(moved)[address], np.bincount(address)[address]
    rank = np.arange(total) - first

    full = crowd > count
    ring = (rank[full, None] + np.arange(1, count + 1)) % crowd[full, None]
    nearest[order[full]] = order[first[full, None] + ring]

    indexed, asking = order[rank <= count], order[~full]
    found = indexed[KDTree(space[indexed]).query(space[asking], count + 1)[1]]
    nearest[asking] = found[found != asking[:, None]].reshape(-1, count)
    return nearest
