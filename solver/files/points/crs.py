"""Coordinate reference systems. pyproj is imported only when one is more than plain degrees."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from solver.common.arrays import Floats
from solver.common.errors import InputError
from solver.files.errors import quoted
from solver.files.vocabulary import words

if TYPE_CHECKING:
    from pyproj import CRS

WGS84 = "EPSG:4326"
EPSG_CODE = re.compile(r"(?:EPSG[\s:_-]*)?(\d{4,6})", re.IGNORECASE)

_WGS84_NAMES = re.compile(r"(.*EPSG:.*:|EPSG:|)4326|.*CRS:?84|WGS ?84", re.IGNORECASE)
_IN_HEADERS = {
    "wgs 84": WGS84,
    "4326": WGS84,
    "lv 95": "EPSG:2056",
    "lv 03": "EPSG:21781",
    "l 93": "EPSG:2154",
    "lambert 93": "EPSG:2154",
}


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


def crs_in_header(header: str) -> str | None:
    """As in X_LV95 or 'x (EPSG:25832)'."""
    text = f" {' '.join(words(header))} "
    if code := re.search(r" epsg (\d{4,6}) ", text):
        return f"EPSG:{code[1]}"
    named = next((crs for name, crs in _IN_HEADERS.items() if f" {name} " in text), None)
    return None if " utm " in text else named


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


def lies_outside(coords: Floats, crs: str) -> str | None:
    """The name of the area that the CRS is meant for, if most points lie well outside it."""
    area = _parse(crs).area_of_use
    if area is None or area.west > area.east:
        return None
    lat, lon = np.median(coords, axis=0)
    # National grids are often used a zone or two beyond their own.
    inside = area.south - 3 <= lat <= area.north + 3 and area.west - 8 <= lon <= area.east + 8
    return None if inside else re.split(r"[:;]| - ", area.name)[0].rstrip(".")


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
