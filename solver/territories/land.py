"""The countries and islands that a set of points lies on."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import shapely

from solver.common.arrays import Floats, Ints
from solver.territories.globe import Sheet
from solver.territories.polygons import Shapes, groups

OUTLINES = Path(__file__).with_name("outlines.json")
"""Rings: a country's number, and a list of steps from 0° N 0° E: north, east, north, east..."""
STEPS_PER_DEGREE = 200

OUTLINE_ERROR_KM = 5
"""About as far as a coast or border at 1:50 million lies from the true one."""


@cache
def outlines() -> tuple[Shapes, Ints]:
    """A polygon for each mainland and each island, with no holes for enclaves, and its country."""
    rings = [ring for ring in json.loads(OUTLINES.read_bytes()) if len(ring[1]) > 4]
    corners = (np.reshape(steps, (-1, 2)).cumsum(axis=0)[:, ::-1] for _, steps in rings)
    polygons = [shapely.Polygon(ring / STEPS_PER_DEGREE) for ring in corners]
    return np.array(polygons), np.array([country for country, _ in rings])


def land_under(positions: Floats, sheet: Sheet) -> shapely.Geometry:
    """On the sheet: the countries that have points, and an islet for each point that they miss."""
    places = sheet.flat(positions)
    spots, countries = shapely.points(places), _countries_near(positions, sheet)
    country, spot = shapely.STRtree(spots).query(countries, "covers")

    land = shapely.Polygon()
    for candidate in np.argsort(-np.bincount(country, minlength=len(countries)), kind="stable"):
        shore, own = countries[candidate], spots[spot[country == candidate]]
        if len(own) and not _only_spills_over(land, shore, own):
            land = land.union(shore)
        elif not len(own) and land.covers(shore):
            land = land.difference(shore)
        shapely.prepare(land)
    offshore = np.unique(places[~shapely.contains(land, spots)], axis=0)
    islets = shapely.buffer(shapely.points(offshore), OUTLINE_ERROR_KM / 2, quad_segs=4)
    return shapely.union_all([land, *islets])


def _countries_near(positions: Floats, sheet: Sheet) -> Shapes:
    polygons, country = outlines()
    (west, south), (east, north) = positions.min(axis=0) - 5, positions.max(axis=0) + 5
    boxes = [shapely.box(west + turn, south, east + turn, north) for turn in (-360, 0, 360)]
    near = np.unique(shapely.STRtree(polygons).query(boxes)[1])
    near = near[~shapely.dwithin(polygons[near], sheet.far_side, 1)]
    flat = sheet.flatten(polygons[near])
    return np.array([shapely.union_all(flat[own]) for own in groups(country[near])], dtype=object)


def _only_spills_over(land: shapely.Geometry, neighbour: shapely.Geometry, spots: Shapes) -> bool:
    """Border towns that the outlines put on the wrong side must not claim the next country."""
    at_border = shapely.dwithin(land, spots, OUTLINE_ERROR_KM).all()
    return bool(at_border and not land.covers(neighbour))
