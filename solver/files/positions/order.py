"""Which axis points east. In many national grids, X is the northing."""

from dataclasses import replace

import numpy as np

from solver.common.arrays import Floats
from solver.files.positions import crs as systems
from solver.files.positions.axes import Axes
from solver.files.vocabulary import mentions

_SAME_PLACE = 0.05
"""In degrees."""
_JUDGED_ROWS = 500
_HOW_TO_CHOOSE = "choose the columns (--column x=EASTING --column y=NORTHING)"


def in_order(axes: Axes, grid: str | None, witness: Floats | None) -> Axes:
    """Swapped if the grid's area of use or the `witness`, the same points in degrees, says so."""
    if grid is None and witness is None:
        return axes
    rows = np.flatnonzero(np.isfinite(axes.east + axes.north) & (axes.east != 0))
    rows = rows[:: len(rows) // _JUDGED_ROWS + 1]
    east, north, crs = axes.east[rows], axes.north[rows], grid or systems.WGS84
    readings = systems.to_degrees(east, north, crs), systems.to_degrees(north, east, crs)
    if witness is not None:
        straight, crossed = (degrees_apart(one, witness[rows]) < _SAME_PLACE for one in readings)
        if straight:
            return axes
        if crossed:
            return _swapped(axes, "the file's other coordinates")
    if grid is None:
        return axes
    straight, crossed = (2 * systems.in_area(one, grid).sum() > len(rows) for one in readings)
    if crossed and not straight:
        return _swapped(axes, "the area that the CRS is meant for")
    if (
        crossed
        and len(axes.columns) == 2
        and not mentions(axes.east_column.title, "easting", "east")
    ):
        doubt = (
            f"{axes.east_column} was read as the easting, but the two may be swapped: the CRS "
            f"allows both orders. Check the map, and {_HOW_TO_CHOOSE}."
        )
        return replace(axes, notes=[*axes.notes, doubt])
    return axes


def degrees_apart(first: Floats, second: Floats) -> float:
    """For a typical row."""
    with np.errstate(invalid="ignore"):
        apart = np.abs(first - second).max(axis=1, initial=0)
    known = apart[~np.isnan(apart)]
    return float(np.quantile(known, 0.5, method="lower")) if len(known) else np.inf


def _swapped(axes: Axes, evidence: str) -> Axes:
    if len(axes.columns) == 2:
        reading = f"{axes.east_column} was read as pointing north and {axes.north_column} east"
    else:
        reading = f"The two values in {axes.source} were read the other way round"
    return replace(axes.swapped(), notes=[*axes.notes, f"{reading}, which fits {evidence}."])
