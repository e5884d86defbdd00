"""Longitudes that run on across the antimeridian, and a flat sheet to build areas on."""

import numpy as np
import shapely
from shapely.affinity import translate

from solver.common.arrays import Floats
from solver.geometry import EARTH_RADIUS_KM
from solver.inputs.points import Points
from solver.territories.polygons import Shapes, clipped, polygonal

_WORLD = shapely.box(-180, -90, 180, 90)


def positions_of(points: Points) -> Floats:
    """East and north. The globe is cut at the widest gap, so Fiji's lie at 179° and 181°."""
    if not points.geographic:
        return points.coords
    lat, lon = points.coords.T
    # Sites are cut where the points that they were made of are.
    ordered = np.sort((points.merge.original if points.merge else points).coords[:, 1])
    gaps = np.diff(ordered, prepend=ordered[-1] - 360)
    return np.column_stack([np.where(lon < ordered[gaps.argmax()], lon + 360, lon), lat])


def cut_at_antimeridian(shapes: Shapes) -> Shapes:
    """Back between -180° and 180°, as GeoJSON wants."""
    cut = shapes.copy()
    for beyond in np.flatnonzero(~shapely.covers(_WORLD, shapes) & ~shapely.is_empty(shapes)):
        turns = np.array([translate(shapes[beyond], degrees) for degrees in (-360, 0, 360)])
        cut[beyond] = shapely.union_all(clipped(turns, _WORLD))
    return cut


class Sheet:
    """The globe in km, in Lambert's equal-area projection about the middle of some positions."""

    def __init__(self, positions: Floats) -> None:
        import pyproj  # slow to import

        self._middle, north = (positions.min(axis=0) + positions.max(axis=0)) / 2
        self._projection = pyproj.Proj(
            proj="laea", lon_0=self._middle, lat_0=north, R=EARTH_RADIUS_KM
        )
        self.extent = shapely.Point(0, 0).buffer(1.999 * EARTH_RADIUS_KM, quad_segs=64)
        """The whole globe, but for the far side's last few degrees."""
        self.far_side = shapely.multipoints(
            [(self._middle + turn, -north) for turn in (-540, -180, 180)]
        )
        """The spot opposite the middle. A polygon around it would be turned inside out."""

    def flat(self, positions: Floats) -> Floats:
        flat = np.column_stack(self._projection(*positions.T))
        # The one spot opposite the middle has no place of its own.
        return np.where(np.isfinite(flat), flat, np.sqrt(2) * EARTH_RADIUS_KM)

    def flatten(self, shapes: Shapes) -> Shapes:
        return polygonal(shapely.transform(shapes, self.flat))

    def lift(self, shapes: Shapes) -> Shapes:
        return polygonal(shapely.transform(clipped(shapes, self.extent), self._round))

    def _round(self, flat: Floats) -> Floats:
        lon, lat = self._projection(flat[:, 0], flat[:, 1], inverse=True)
        return np.column_stack([lon + 360 * np.round((self._middle - lon) / 360), lat])
