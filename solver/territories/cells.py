"""Dividing flat ground among places: each gets what lies nearest to it."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from solver.common.arrays import Floats
from solver.territories.polygons import Shapes, clipped, polygonal


def reach_of(places: Floats) -> float | None:
    """How far a cell may extend: enough to close the gaps between distinct places, so that a
    nation's cells cover the nation and a city's the city. None for a single place."""
    if len(places) < 2:
        return None
    neighbour = min(3, len(places) - 1)
    gaps, _ = KDTree(places).query(places, [neighbour + 1])
    return 2 * float(np.quantile(gaps, 0.95))


def cells(places: Floats, ground: shapely.Geometry) -> Shapes:
    """Each place's Voronoi cell within `ground`. The places must be distinct."""
    if len(places) == 1:
        return np.array([ground])
    diagram = shapely.voronoi_polygons(shapely.multipoints(places), extend_to=ground, ordered=True)
    return clipped(polygonal(shapely.get_parts(diagram)), ground)


def within_reach(shapes: Shapes, places: Floats, reach: float) -> Shapes:
    corners, shape = shapely.get_coordinates(shapes, return_index=True)
    far = np.unique(shape[np.hypot(*(corners - places[shape]).T) > reach])
    cut = shapes.copy()
    discs = shapely.buffer(shapely.points(places[far]), reach, quad_segs=12)
    cut[far] = polygonal(shapely.intersection(shapes[far], discs))
    return cut


def slices(shape: shapely.Geometry, place: Floats, count: int) -> Shapes:
    """A shape cut like a cake, for the points that share one place."""
    if shape.is_empty:
        return np.full(count, shape)
    if not shapely.contains_xy(shape, *place):
        place = shapely.get_coordinates(shape.point_on_surface())[0]
    west, south, east, north = shape.bounds
    angles = np.linspace(np.pi / 2, 5 * np.pi / 2, 2 * count, endpoint=False)
    rays = np.column_stack([np.cos(angles), np.sin(angles)])
    rim = place + 2 * np.hypot(east - west, north - south) * rays
    corners = np.broadcast_arrays(place, rim[::2], rim[1::2], np.roll(rim[::2], -1, axis=0))
    return polygonal(shapely.intersection(shapely.polygons(np.stack(corners, axis=1)), shape))
