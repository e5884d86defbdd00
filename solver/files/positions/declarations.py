"""What a file says about the CRS of its coordinates: in its format, cells, headers or a column."""

import re
from collections.abc import Iterator

from solver.common.errors import InputError
from solver.common.wording import listed
from solver.files.cells.degrees import angle
from solver.files.cells.geometry import declared_crs
from solver.files.positions.columns import Position
from solver.files.positions.crs import EPSG_CODE, describe, is_plane, is_wgs84
from solver.files.tables.table import Table
from solver.files.vocabulary import words

_CRS_HEADERS = [("epsg",), ("srid",), ("crs",), ("srs",)]
_ZONE_HEADERS = [("huso",), ("fuso",), ("huso", "utm"), ("utm", "zone"), ("zona", "utm")]
_IN_HEADERS = {
    "wgs 84": 4326,
    "lv 95": 2056,
    "lv 03": 21781,
    "ch 1903": 21781,
    "l 93": 2154,
    "lambert 93": 2154,
    "lambert 72": 31370,
    "rd": 28992,
    "sweref 99 tm": 3006,
    "tm 35 fin": 3067,
    "puwg 1992": 2180,
    "puwg 92": 2180,
    "jtsk": 5514,
    "osgb": 27700,
    "bng": 27700,
}
_UTM_ZONE = re.compile(r" (?:utm|huso) (?:zone )?(2[89]|3[0-8]) (?!s )")
"""Europe's, where a header that names no hemisphere means the northern."""
_UTM_CODES = {"etrs": 25800, "euref": 25800, "ed": 23000}
_LAST_YEAR = 2050


def find_crs(table: Table, position: Position) -> str | None:
    """The CRS that the file itself gives for these columns."""
    first = next(iter(position.values()))
    if first is table.geometry and table.crs:
        return None if is_plane(table.crs) else table.crs
    in_cells = declared_crs(first.sample[0]) if first.sample else None
    if in_cells or ("lat" in position and first.mostly(lambda cell: abs(angle(cell)) <= 180)):
        return in_cells
    in_headers = (_crs_in_header(column.title) for column in position.values())
    in_column = _crs_in_column(table) if len(position) == 2 else None
    return next(filter(None, in_headers), in_column)


def _crs_in_column(table: Table) -> str | None:
    for column in table.columns:
        if words(column.title) in _CRS_HEADERS and len(set(column.cells) - {""}) == 1:
            code = EPSG_CODE.fullmatch(column.sample[0])
            return code and f"EPSG:{code[1]}"
    return None


def several_grids(table: Table) -> Iterator[str]:
    """The same x and y lie hundreds of kilometres apart in two zones."""
    for column in table.columns:
        if words(column.title) in (*_CRS_HEADERS, *_ZONE_HEADERS):
            grids = sorted({re.sub(r"\D", "", cell) for cell in set(column.cells)} - {""})
            if len(grids) > 1:
                yield (
                    f"The column {column} names several grids ({listed(grids)}), but all points "
                    "were read on one. If each has its own, convert them to degrees first."
                )


def _crs_in_header(header: str) -> str | None:
    """As in X_LV95, X_25832, 'x (EPSG:25832)' or 'Este UTM 30 ETRS89'."""
    found = words(header.replace("1903+", " LV95"))
    text = f" {' '.join(found)} "
    if code := re.search(r" epsg (\d{4,6}) ", text):
        return f"EPSG:{code[1]}"
    if zone := _UTM_ZONE.search(text):
        first = next((_UTM_CODES[word] for word in found if word in _UTM_CODES), 32600)
        return f"EPSG:{first + int(zone[1])}"
    if " utm " in text:
        return None
    named = (code for name, code in _IN_HEADERS.items() if f" {name} " in text)
    bare = (word for word in found if word.isdigit() and len(word) < 6 and int(word) > _LAST_YEAR)
    known = next(named, None) or next(filter(_exists, bare), None)
    return f"EPSG:{known}" if known else None


def _exists(code: str) -> bool:
    try:
        return is_wgs84(code) or bool(describe(code))
    except InputError:
        return False
