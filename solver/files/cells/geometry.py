"""Geometries in a cell: WKT, GeoJSON, or WKB in hexadecimal."""

from __future__ import annotations

import math
import re
import warnings
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from shapely import Geometry

_GEOMETRY = re.compile(
    r"(SRID=\d+;\s*)?((MULTI)?(POINT|POLYGON|LINESTRING)|GEOMETRYCOLLECTION)\s*Z?M?\s*(\(|EMPTY)"
    r'|\{.*"(coordinates|geometries)"|0[01]0[0-7][0-9A-F]{38,}$',
    re.IGNORECASE | re.DOTALL,
)
_SRID = re.compile(r"SRID=(\d+);\s*", re.IGNORECASE)
_POINT = re.compile(r"POINT\s*Z?M?\s*\(\s*([^\s,]+)\s+([^\s,)]+)[^,)]*\)", re.IGNORECASE)


class Spot(NamedTuple):
    x: float
    y: float
    shape: Geometry | None = None
    """Where the geometry is more than a point, and this is a point inside it."""


_NOWHERE = Spot(math.nan, math.nan)


def is_geometry(cell: str) -> bool:
    return bool(_GEOMETRY.match(cell))


def declared_crs(cell: str) -> str | None:
    srid = _SRID.match(cell)
    return f"EPSG:{srid[1]}" if srid else None


def spot(cell: str) -> Spot:
    """Its coordinates are NaN if the cell holds no geometry."""
    text = _SRID.sub("", cell, count=1) if cell[:1] in "Ss" else cell
    if point := _POINT.fullmatch(text):
        try:
            return Spot(float(point[1]), float(point[2]))
        except ValueError:
            return _NOWHERE
    return _point_inside(text) if is_geometry(text) else _NOWHERE


def _point_inside(text: str) -> Spot:
    import shapely  # plain points, the usual case, do without it

    parse = {"{": shapely.from_geojson, "0": shapely.from_wkb}.get(text[0], shapely.from_wkt)
    try:
        with warnings.catch_warnings(action="ignore"):
            shape = parse(text)
            inside = shapely.point_on_surface(shape)
    except (shapely.errors.ShapelyError, NotImplementedError, UnicodeError):
        return _NOWHERE
    if inside.is_empty:
        return _NOWHERE
    return Spot(inside.x, inside.y, shape if shapely.get_num_coordinates(shape) > 1 else None)
