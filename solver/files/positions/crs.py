"""Coordinate reference systems. pyproj is imported only when one is more than plain degrees."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from solver.common.arrays import Bools, Floats
from solver.common.errors import InputError
from solver.files.errors import quoted

if TYPE_CHECKING:
    from pyproj import CRS
    from shapely import Geometry

WGS84 = "EPSG:4326"
EPSG_CODE = re.compile(r"(?:EPSG[\s:_-]*)?(\d{4,6})", re.IGNORECASE)

_WGS84_NAMES = re.compile(r"(.*EPSG:.*:|EPSG:|)4326|.*CRS:?84|WGS ?84", re.IGNORECASE)
_MARGIN, _ZONE_MARGIN = 1, 8
"""In degrees. A grid of one zone is often used a zone or two beyond it."""


def is_wgs84(crs: str) -> bool:
    return bool(_WGS84_NAMES.fullmatch(crs.strip()))


def is_plane(crs: str | None) -> bool:
    """A local system, with no place on the globe."""
    return crs is not None and crs.startswith(("LOCAL_CS", "ENGCRS"))


def is_projected(crs: str) -> bool:
    return not is_wgs84(crs) and bool(_parse(crs).is_projected)


def describe(crs: str) -> str:
    system = _parse(crs)
    code = system.to_authority()
    return f"{':'.join(code)} ({system.name})" if code else system.name


def to_degrees(east: Floats, north: Floats, crs: str) -> Floats:
    """(points, 2): latitude and longitude, not finite where there are none."""
    if is_wgs84(crs):
        return np.column_stack([north, east])
    import pyproj

    try:
        transformer = pyproj.Transformer.from_crs(_parse(crs), WGS84, always_xy=True)
        lon, lat = transformer.transform(east.tolist(), north.tolist())
    except pyproj.exceptions.ProjError as error:
        raise InputError(f"The CRS {quoted(crs)} cannot be converted to degrees.") from error
    return np.column_stack([lat, lon])


def in_area(coords: Floats, crs: str) -> Bools:
    """Which points lie in or near the area that the CRS is meant for."""
    system, (lat, lon) = _parse(crs), coords.T
    if (area := system.area_of_use) is None or area.west > area.east:
        return np.isfinite(lat)
    aside = _ZONE_MARGIN if "zone" in system.name.lower() else _MARGIN
    between = (area.south - _MARGIN <= lat) & (lat <= area.north + _MARGIN)
    return between & (area.west - aside <= lon) & (lon <= area.east + aside)


def area_name(crs: str) -> str:
    area = _parse(crs).area_of_use
    return re.split(r":| - ", area.name)[0].rstrip(".")[:80] if area else "the globe"


def areas_in_degrees(shapes: Sequence[Geometry | None], crs: str | None) -> list[bytes | None]:
    """As valid WKB, with x to the east; None for what is no area. Without a CRS, as they are."""
    import shapely

    areas = np.array(shapes, dtype=object)
    if crs:
        areas = shapely.transform(areas, lambda xy: to_degrees(xy[:, 0], xy[:, 1], crs)[:, ::-1])
    is_area = (shapely.get_dimensions(areas) == 2) & np.isfinite(shapely.bounds(areas)).all(axis=1)
    areas = shapely.force_2d(areas)
    areas[~is_area] = None
    invalid = is_area & ~shapely.is_valid(areas)
    areas[invalid] = shapely.make_valid(areas[invalid])
    return shapely.to_wkb(areas).tolist()


def _parse(crs: str) -> CRS:
    import pyproj

    code = EPSG_CODE.fullmatch(crs.strip())
    try:
        system = pyproj.CRS.from_user_input(int(code[1]) if code else crs.strip())
    except (pyproj.exceptions.CRSError, ValueError) as error:
        raise InputError(
            f"{quoted(crs)} is not a known CRS. Give its EPSG code, such as EPSG:25832."
        ) from error
    if not (system.is_projected or system.is_geographic):
        raise InputError(f"The CRS {quoted(crs)} does not describe positions on a map.")
    return system
