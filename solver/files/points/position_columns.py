"""Which columns say where the points are."""

import re
from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise

from solver.files.cells.degrees import angle, hemisphere, split_pair
from solver.files.cells.geometry import is_geometry
from solver.files.cells.numbers import is_number
from solver.files.points.crs import is_plane, is_projected
from solver.files.tables.table import Column, Table
from solver.files.vocabulary import words
from solver.model.errors import InputError

Position = dict[str, Column]

_KINDS = (("lat", "lon"), ("x", "y"), ("coordinates",), ("lonlat",))
POSITION_FIELDS = tuple(name for kind in _KINDS for name in kind)

_FINE = re.compile(r"\d[.,]\d{3}|[°º]")


def mostly(test: Callable[[str], object], column: Column) -> bool:
    return 2 * sum(bool(test(cell)) for cell in column.sample) > len(column.sample)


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
    axes = list(_pairs(table, "x", "y"))
    if table.geometry and mostly(is_geometry, table.geometry):
        # A frame of a plane plan has no CRS, and repeats its geometry as x and y.
        if table.unit == "row" and not table.crs:
            yield from axes[:1]
        yield {"coordinates": table.geometry}
    degrees = list(_pairs(table, "lat", "lon"))
    sound = [pair for pair in degrees if all(mostly(_is_degrees, c) for c in pair.values())]
    yield from sound
    named = table.fitting("coordinates")
    others = [column for column in table.columns if column not in named]
    yield from (_pair_column(c) for c in named if mostly(_is_pair, c))
    yield from ({"coordinates": c} for c in named + others if mostly(is_geometry, c))
    yield from (_pair_column(c) for c in others if mostly(_is_fine_pair, c))
    yield from (pair for pair in degrees if pair not in sound and not _could_be_a_size(pair))
    yield from sorted(axes, key=lambda pair: not mostly(_is_degrees, pair["x"]))
    if not table.has_header:
        yield from _unnamed_pairs(table)


def _pairs(table: Table, first: str, second: str) -> Iterator[Position]:
    """Two columns are a pair if they stand at the same rank, as X1, Y1 and X2, Y2 do."""

    def usable(name: str, other: str) -> list[Column]:
        return [
            column
            for column in table.fitting(name)
            if (words(column.header) == (name,) and (column.sample or not len(table)))
            or (
                mostly(_is_coordinate, column)
                and not (name in ("lat", "lon") and column.fit(other))
            )
        ]

    ones = usable(first, second)
    others = [column for column in usable(second, first) if column not in ones]
    for one, other in zip(ones, others, strict=False):
        yield {first: one, second: other}


def _unnamed_pairs(table: Table) -> Iterator[Position]:
    def has_decimals(cell: str) -> bool:
        return _is_coordinate(cell) and not cell.lstrip("-").isdigit()

    for one, other in pairwise(table.columns):
        if all(mostly(has_decimals, column) for column in (one, other)):
            if not (mostly(_is_degrees, one) and mostly(_is_degrees, other)):
                yield {"x": one, "y": other}
            elif mostly(lambda cell: abs(angle(cell)) > 90 or hemisphere(cell) in ("E", "W"), one):
                yield {"lon": one, "lat": other}
            else:
                yield {"lat": one, "lon": other}
            return


def _pair_column(column: Column) -> Position:
    """GeoJSON's order, longitude first, is taken only where the header says so."""
    title = " ".join(words(column.title))
    longitude, latitude = re.search(r"lon|lng|lange", title), re.search(r"lat|breite", title)
    reverse = longitude and latitude and longitude.start() < latitude.start()
    return {"lonlat" if reverse else "coordinates": column}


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
