"""Which columns say where the points are."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise

from solver.common.errors import InputError
from solver.files.cells.degrees import angle, hemisphere, split_pair
from solver.files.cells.geometry import is_geometry, spot
from solver.files.cells.numbers import is_number
from solver.files.points.crs import is_plane, is_projected, is_wgs84
from solver.files.points.plausibility import in_europe
from solver.files.tables.table import Column, Table
from solver.files.vocabulary import words

Position = dict[str, Column]

_KINDS = (("lat", "lon"), ("x", "y"), ("coordinates",), ("lonlat",))
POSITION_FIELDS = tuple(name for kind in _KINDS for name in kind)

_FINE = re.compile(r"\d[.,]\d{3}|[°º]")


def guess_position(
    table: Table, chosen: Mapping[str, Column | None], crs: str | None
) -> tuple[Position, list[Column]]:
    """The position's columns, and others that would have served. Empty if there are none."""
    kinds = [kind for kind in _KINDS if any(chosen.get(name) for name in kind)]
    if len(kinds) > 1:
        raise InputError("Choose lat and lon, or x and y, or one column of coordinates: not a mix.")
    taken = [column for column in chosen.values() if column]
    if kinds:
        position = {}
        for name in kinds[0]:
            free = (column for column in table.fitting(name) if column not in taken)
            if not (column := chosen.get(name) or next(free, None)):
                return {}, []
            position[name] = column
        return position, []

    candidates = [
        position
        for position in _candidates(table)
        if not any(column in taken for column in position.values())
    ]
    if (crs and is_projected(crs) and not table.geometry) or is_plane(table.crs):
        candidates.sort(key=lambda position: "x" not in position)
    if not candidates:
        return {}, []
    best, *others = candidates
    rivals = {column: None for other in others for column in other.values()}
    return best, [column for column in rivals if column not in best.values()]


def _candidates(table: Table) -> Iterator[Position]:
    """The surest first."""
    grids = list(_pairs(table, "x", "y"))
    own = table.geometry if table.geometry and table.geometry.mostly(is_geometry) else None
    if own and not table.crs:  # as the frame of a plane plan, which repeats its geometry
        yield from (pair for pair in grids if words(pair["x"].header) == ("x",))
    if own and (own.mostly(_is_geometry_in_degrees) or (table.crs and not is_wgs84(table.crs))):
        yield {"coordinates": own}
    lat_lon = list(_pairs(table, "lat", "lon"))
    degrees = [
        pair
        for pair in lat_lon
        if all(c.mostly(_is_degrees) for c in pair.values())
        and not (grids and _could_be_a_size(pair) and not pair["lat"].mostly(_FINE.search))
    ]
    yield from degrees
    named = table.fitting("coordinates")
    others = [column for column in table.columns if column not in named]
    yield from (_pair_column(c) for c in named if c.mostly(_is_pair))
    yield from ({"coordinates": c} for c in named + others if c.mostly(is_geometry))
    yield from (_pair_column(c) for c in others if c.mostly(_is_fine_pair))
    yield from (pair for pair in lat_lon if pair not in degrees and not _could_be_a_size(pair))
    yield from sorted(grids, key=lambda pair: not pair["x"].mostly(_is_degrees))
    if not table.has_header:
        yield from _unnamed_pairs(table)


def _pairs(table: Table, first: str, second: str) -> Iterator[Position]:
    """Two columns are a pair if they stand at the same rank, as X1, Y1 and X2, Y2 do."""

    def usable(column: Column, name: str) -> bool:
        if words(column.header) == (name,):
            return bool(column.sample)
        return column.mostly(_is_coordinate) and not (column.fit("lat") and column.fit("lon"))

    ones = [column for column in table.fitting(first) if usable(column, first)]
    others = [c for c in table.fitting(second) if usable(c, second) and c not in ones]
    for one, other in zip(ones, others, strict=False):
        yield {first: one, second: other}


def _unnamed_pairs(table: Table) -> Iterator[Position]:
    def has_decimals(cell: str) -> bool:
        return _is_coordinate(cell) and not cell.lstrip("-").isdigit()

    for one, other in pairwise(table.columns):
        if all(column.mostly(has_decimals) for column in (one, other)):
            if not (one.mostly(_is_degrees) and other.mostly(_is_degrees)):
                yield {"x": one, "y": other}
            elif one.mostly(lambda cell: abs(angle(cell)) > 90 or hemisphere(cell) in ("E", "W")):
                yield {"lon": one, "lat": other}
            else:
                yield {"lat": one, "lon": other}
            return


def _pair_column(column: Column) -> Position:
    """Latitude comes first, unless the header says otherwise or the cells are GeoJSON or KML."""
    title = " ".join(words(column.title))
    longitude, latitude = re.search(r"lon|lng|lange", title), re.search(r"lat|breite", title)
    if longitude and latitude:
        reverse = longitude.start() < latitude.start()
    else:
        reverse = column.mostly(_is_array_of_longitude_first)
    return {"lonlat" if reverse else "coordinates": column}


def _is_array_of_longitude_first(cell: str) -> bool:
    halves = split_pair(cell) if cell.startswith("[") or cell.count(",") == 2 else None
    return halves is not None and not in_europe(*map(angle, halves))


def _is_geometry_in_degrees(cell: str) -> bool:
    return abs(spot(cell).x) <= 180


def _could_be_a_size(pair: Position) -> bool:
    return words(pair["lat"].title) == ("breite",)


def _is_degrees(cell: str) -> bool:
    return abs(angle(cell)) <= 180


def _is_coordinate(cell: str) -> bool:
    return is_number(cell) or _is_degrees(cell)


def _is_pair(cell: str) -> bool:
    return not is_number(cell) and split_pair(cell) is not None


def _is_fine_pair(cell: str) -> bool:
    """Under any header: two angles, each too exact to be a house number or an opening hour."""
    halves = None if is_number(cell) else split_pair(cell)
    return halves is not None and all(_FINE.search(half) and _is_degrees(half) for half in halves)
