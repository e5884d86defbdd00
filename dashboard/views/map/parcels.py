"""What the map is sent only once: the points, their areas, and the land."""

import math
import pickle
from functools import cache, partial
from hashlib import sha1

import numpy as np
import shapely

from dashboard.views.map.packing import Parcel, parcel
from dashboard.views.map.positions import on_map, plane_unit
from dashboard.views.memo import once
from solver import Points, Result
from solver.inputs import GRADES, are_row_ids
from solver.territories import STEPS_PER_DEGREE, Shapes, areas_of, outlines, positions_of

MOST_AREAS = 50_000

_STEPS_PER_UNIT = 2_000_000
"""Positions travel as whole steps: 6 cm on the globe."""
_MOST_CORNERS = 400_000


def base_parcels(points: Points) -> list[Parcel]:
    """What the map needs before it can draw anything."""
    return [once(_points_parcel, points), *([_land_parcel()] if points.geographic else [])]


def area_parcels(result: Result | None) -> list[Parcel]:
    """Slow to make, and needed only once there is a plan."""
    if result is None or result.evaluation is None or areas_name(result.problem.points) is None:
        return []
    return [once(_areas_parcel, result.problem.points)]


def areas_name(points: Points) -> str | None:
    """Of the parcel; None if there are too many areas to draw."""
    if len(points.merge.original if points.merge else points) > MOST_AREAS:
        return None
    return once(_areas_name, points)


def _areas_name(points: Points) -> str:
    merge = points.merge
    parts = merge and (merge.site_of, merge.original.coords, merge.original.shapes)
    return _name("areas", (points.coords, points.shapes, parts))


def _name(kind: str, content: object) -> str:
    return f"{kind}-{sha1(pickle.dumps(content), usedforsecurity=False).hexdigest()[:16]}"


def _points_parcel(points: Points) -> Parcel:
    steps = np.round(on_map(points, positions_of(points)) * _STEPS_PER_UNIT).astype(int)
    facts = {
        "geographic": points.geographic,
        "places": _name("places", points.coords.tobytes()),
        "positions": steps.ravel().tolist(),
        "stepsPerUnit": _STEPS_PER_UNIT,
        "planeUnit": plane_unit(points),
        "ids": points.ids,
        "ownIds": not are_row_ids(points.ids),
        "names": points.names if any(points.names) else (),
        "users": points.users.tolist(),
        "usersEstimated": bool(points.users_estimate),
        "quality": None if points.quality is None else points.quality.tolist(),
        "grades": GRADES,
        "regions": points.regions,
        "amounts": [
            [None if math.isnan(amount) else amount for amount in amounts.tolist()]
            for amounts in points.amounts.values()
        ],
    }
    return parcel(_name("points", repr(facts)), facts)


@cache
def _land_parcel() -> Parcel:
    return parcel("land", _rings(outlines()[0], STEPS_PER_DEGREE))


def _areas_parcel(points: Points) -> Parcel:
    areas = shapely.transform(areas_of(points), partial(on_map, points))
    # A file's polygons may hold far more detail than a screen can show.
    tolerance = math.sqrt(np.median(shapely.area(areas))) / 200
    for _ in range(6):
        if shapely.get_num_coordinates(areas).sum() > _MOST_CORNERS:
            areas, tolerance = shapely.simplify(areas, tolerance), 2 * tolerance
    return parcel(once(_areas_name, points), _rings(areas, _STEPS_PER_UNIT))


def _rings(shapes: Shapes, steps_per_unit: int) -> dict[str, object]:
    """For static/shapes.js: the corners of all rings, each as a step east and north."""
    polygons, shape = shapely.get_parts(shapely.orient_polygons(shapes), return_index=True)
    rings, polygon = shapely.get_rings(polygons, return_index=True)
    corners = np.round(shapely.get_coordinates(rings) * steps_per_unit).astype(int)
    return {
        "stepsPerUnit": steps_per_unit,
        "ringsByShape": np.bincount(shape[polygon], minlength=len(shapes)).tolist(),
        "cornersByRing": shapely.get_num_coordinates(rings).tolist(),
        "steps": np.diff(corners, axis=0, prepend=0).ravel().tolist(),
    }
