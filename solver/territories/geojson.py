"""The territories as a file for GIS."""

import json

import numpy as np
import shapely

from solver.common.arrays import Ints
from solver.inputs.points import Points
from solver.model.result import Result, require_plan
from solver.territories.areas import areas_of
from solver.territories.globe import cut_at_antimeridian
from solver.territories.polygons import Shapes, smallest_around

_DEGREE_DECIMALS = 7
"""About a centimetre."""
_PLANE_DIGITS = 9


def territories_geojson(result: Result) -> bytes:
    """One feature for each product and each company that collects it somewhere."""
    plan, points, shares = require_plan(result).plan, result.problem.points, result.problem.shares
    tiles, point_of = _tiles(points)
    held = [
        (product, company)
        for product, holders in enumerate(plan.companies.T)
        for company in np.unique(holders[holders >= 0]).tolist()
    ]
    caveat = result.caveat.columns(len(held))
    features = []
    for row, (product, company) in enumerate(held):
        own = plan.companies[:, product] == company
        properties = {
            "product": shares.products[product],
            "company": shares.companies[company],
            "points": int(own.sum()),
            **{name: cells[row] for name, cells in caveat.items()},
        }
        geometry = _joined(tiles[own[point_of]])
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, ensure_ascii=False, separators=(",", ":")).encode()


def _tiles(points: Points) -> tuple[Shapes, Ints]:
    """The areas cut into tiles that meet exactly, and the point of each tile.

    Rounding each area by itself would leave slivers, and a file's own polygons may overlap. So
    all borders are snapped to a grid together, and each tile goes to the smallest area around it.
    """
    areas = areas_of(points)
    if points.geographic:
        areas, decimals = cut_at_antimeridian(areas), _DEGREE_DECIMALS
    else:
        west, south, east, north = shapely.total_bounds(areas)
        size = max(east - west, north - south, 1e-4 * np.abs(points.coords).max())
        decimals = _PLANE_DIGITS - int(np.ceil(np.log10(size)))
    borders = shapely.union_all(shapely.boundary(areas), grid_size=10.0**-decimals)
    tiles = shapely.get_parts(shapely.polygonize(shapely.get_parts(borders)))
    point_of = smallest_around(areas, shapely.point_on_surface(tiles))
    return tiles[point_of >= 0], point_of[point_of >= 0]


def _joined(tiles: Shapes) -> dict[str, object] | None:
    """Always a multipolygon, since many programs want one type for a layer."""
    if not len(tiles):
        return None
    joined = shapely.coverage_union_all(tiles)
    if not joined.is_valid:  # as where a territory touches itself at a corner
        joined = shapely.union_all(tiles)
    parts = shapely.orient_polygons(shapely.get_parts(joined))
    return json.loads(shapely.to_geojson(shapely.multipolygons(parts)))
