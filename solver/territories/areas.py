"""Each point's area: its polygon from the file, or else the land that is nearest to it."""

import numpy as np
import shapely

from solver.common.arrays import Floats, Ints
from solver.inputs.points import Points
from solver.territories.cells import cells, reach_of, slices, within_reach
from solver.territories.globe import Sheet, positions_of
from solver.territories.land import OUTLINE_ERROR_KM, land_under
from solver.territories.polygons import NOTHING, Shapes, groups, polygonal, smallest_around

_OPEN_LAND = -1
_FARTHEST_KM = 500
_LONE_REACH = 2
"""Of a single place, in km or in the plane's units."""
_SAME_PLACE = 1e-7
"""Of the points' extent. The cells of places closer than this would be lost to rounding."""


def areas_of(points: Points) -> Shapes:
    """One valid polygon or multipolygon for each point, in the coordinates of `positions_of`."""
    if points.merge:
        parts = areas_of(points.merge.original)
        sites = (parts[site] for site in groups(points.merge.site_of))
        return np.array([site[0] if len(site) == 1 else shapely.union_all(site) for site in sites])

    positions = positions_of(points)
    sheet = Sheet(positions) if points.geographic else None
    places = _distinct(sheet.flat(positions) if sheet else positions)
    shapes, shape_of = _given_shapes(points, places, sheet)
    # Points with one shape and one place take one seat, whose area they then share.
    _, first, seat_of = np.unique(
        np.column_stack([shape_of, places]), axis=0, return_index=True, return_inverse=True
    )
    seats = np.full(len(first), NOTHING)
    for group in groups(shape_of[first]):
        seated, shape = first[group], shape_of[first[group[0]]]
        if shape == _OPEN_LAND:
            reach = reach_of(np.unique(places, axis=0)) or _LONE_REACH
            seats[group] = _open_land(positions[seated], places[seated], reach, shapes, sheet)
        else:
            seats[group] = cells(places[seated], shapes[shape])

    areas = (sheet.lift(seats) if sheet else seats)[seat_of]
    shared = np.flatnonzero(np.bincount(seat_of)[seat_of] > 1)
    for group in groups(seat_of[shared]):
        crowd = shared[group]
        areas[crowd] = slices(areas[crowd[0]], positions[crowd[0]], len(crowd))
    return areas


def _distinct(places: Floats) -> Floats:
    """Places that all but coincide are made to."""
    step = max(_SAME_PLACE * np.ptp(places, axis=0).max(), 1e-12 * np.abs(places).max())
    if not step:
        return places
    # A power of two leaves round coordinates as they are.
    step = 2.0 ** np.floor(np.log2(step))
    return np.round(places / step) * step + 0.0


def _given_shapes(points: Points, places: Floats, sheet: Sheet | None) -> tuple[Shapes, Ints]:
    """The file's distinct polygons, and the one of each point: its own, or one that it lies in."""
    given = points.shapes or (None,) * len(points)
    index = {wkb: shape for shape, wkb in enumerate(dict.fromkeys(filter(None, given)))}
    shapes = shapely.from_wkb(np.array(list(index), dtype=object))
    shapes = sheet.flatten(shapes) if sheet else polygonal(shapely.force_2d(shapes))
    shape_of = np.array([index[wkb] if wkb else _OPEN_LAND for wkb in given])
    without = ~np.isin(shape_of, np.flatnonzero(~shapely.is_empty(shapes)))
    shape_of[without] = smallest_around(shapes, shapely.points(places[without]))
    return _without_enclaves(shapes), shape_of


def _without_enclaves(shapes: Shapes) -> Shapes:
    """A polygon gives way to a smaller one whose middle it covers."""
    outer, inner = shapely.STRtree(shapely.point_on_surface(shapes)).query(shapes, "covers")
    sizes = shapely.area(shapes)
    cut = shapes.copy()
    for pair in np.flatnonzero(sizes[inner] < sizes[outer]):
        cut[outer[pair]] = cut[outer[pair]].difference(shapes[inner[pair]])
    return cut


def _open_land(
    positions: Floats, places: Floats, reach: float, taken: Shapes, sheet: Sheet | None
) -> Shapes:
    """The cells of the places that no polygon holds."""
    reach = min(reach, _FARTHEST_KM) if sheet else reach
    # A plane has no coast, so its cells end a little outside the outermost places.
    margin = reach if sheet else reach / 8
    ground = shapely.box(*places.min(axis=0) - margin, *places.max(axis=0) + margin)
    # At the scale of a town, the outlines would be more wrong than no coast at all.
    if sheet and reach > OUTLINE_ERROR_KM:
        ground = ground.intersection(land_under(positions, sheet))
    areas = within_reach(cells(places, ground), places, reach)
    area, shape = shapely.STRtree(taken).query(areas, "intersects")
    for group in groups(area):
        cell = area[group[0]]
        areas[cell] = areas[cell].difference(shapely.union_all(taken[shape[group]]))
    return polygonal(areas)
