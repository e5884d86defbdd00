"""The countries and islands that a set of points lies on."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import shapely

from solver.common.arrays import Floats
from solver.territories.globe import Sheet
from solver.territories.polygons import Shapes

OUTLINES = Path(__file__).with_name("outlines.json")
"""A list of rings, each a list of steps from 0° N 0° E: north, east, north, east..."""
STEPS_PER_DEGREE = 200

OUTLINE_ERROR_KM = 5
"""About as far as a coast or border at 1:50 million lies from the true one."""


@cache
def outlines() -> Shapes:
    """A polygon for each country's mainland and for each island, with no holes for enclaves."""
    rings = (np.reshape(steps, (-1, 2)) for steps in json.loads(OUTLINES.read_bytes()))
    corners = (np.cumsum(ring, axis=0)[:, ::-1] / STEPS_PER_DEGREE for ring in rings)
    return np.array([shapely.Polygon(ring) for ring in corners if len(ring) > 2])


def land_under(positions: Floats, sheet: Sheet) -> shapely.Geometry:
    """On the sheet: the land that has points on it, and an islet for each that it misses."""
    places = sheet.flat(positions)
    spots = shapely.points(places)
    pieces = sheet.flatten(_outlines_near(positions))
    piece, spot = shapely.STRtree(spots).query(pieces, "covers")

    land = shapely.Polygon()
    for candidate in np.argsort(-np.bincount(piece, minlength=len(pieces)), kind="stable"):
        shore, own = pieces[candidate], spots[spot[piece == candidate]]
        if len(own) and not _only_spills_over(land, shore, own):
            land = land.union(shore)
        elif not len(own) and land.covers(shore):
            land = land.difference(shore)
        shapely.prepare(land)
    offshore = np.unique(places[~shapely.contains(land, spots)], axis=0)
    islets = shapely.buffer(shapely.points(offshore), 0.8 * OUTLINE_ERROR_KM, quad_segs=4)
    return shapely.union_all([land, *islets])


def _outlines_near(positions: Floats) -> Shapes:
    (west, south), (east, north) = positions.min(axis=0) - 5, positions.max(axis=0) + 5
    boxes = [shapely.box(west + turn, south, east + turn, north) for turn in (-360, 0, 360)]
    return outlines()[np.unique(shapely.STRtree(outlines()).query(boxes)[1])]


def _only_spills_over(land: shapely.Geometry, neighbour: shapely.Geometry, spots: Shapes) -> bool:
    """Border towns that the outlines put on the wrong side must not claim the next country."""
    borders = shapely.dwithin(land, neighbour, 0.1) and not land.covers(neighbour)
    return bool(borders and shapely.dwithin(land, spots, OUTLINE_ERROR_KM).all())
