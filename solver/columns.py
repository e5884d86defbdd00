"""Points and plans as tables: what every export and panel starts from."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from solver.common.arrays import Bools, Ints
from solver.inputs.points import GRADES, Points
from solver.inputs.shares import Shares

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

Columns = dict[str, list[Any]]

COMPANY_PREFIX = "company_"
STATUS_COLUMN = "plan_status"
RULES_COLUMN = "plan_broken_rules"

_POINT_COLUMNS = ("id", "name", "lat", "lon", "users", "quality")
_RULES_PER_CELL = 100
"""A spreadsheet's cell holds 32,767 characters."""


@dataclass(frozen=True)
class Caveat:
    """What an export must say of a plan that breaks rules."""

    status: str
    broken: tuple[str, ...]

    def columns(self, rows: int) -> Columns:
        """None for a plan that keeps every rule."""
        if not self.broken:
            return {}
        cells = min(rows, math.ceil(len(self.broken) / _RULES_PER_CELL))
        rules = [" ".join(self.broken[row::cells]) if row < cells else "" for row in range(rows)]
        return {STATUS_COLUMN: [f"NOT FEASIBLE ({self.status})"] * rows, RULES_COLUMN: rules}


def point_columns(points: Points, reserved: Collection[str] = ()) -> Columns:
    """The points' columns, then the planner's own. Those give way to our and `reserved` names."""
    axes = ("lat", "lon") if points.geographic else ("x", "y")
    columns: Columns = {
        "id": list(points.ids),
        "name": list(points.names),
        **dict(zip(axes, points.coords.T.tolist(), strict=True)),
        "users": [int(users) if users.is_integer() else users for users in points.users.tolist()],
    }
    if points.quality is not None:
        columns["quality"] = [GRADES[grade - 1] for grade in points.quality.tolist()]
    taken = {*_POINT_COLUMNS, *axes, *reserved}
    for header, cells in points.extra.items():
        while header in columns or header.lower() in taken or _is_company_column(header):
            header = f"original_{header}"
        columns[header] = list(cells)
    return columns


def plan_columns(
    sites: Points, shares: Shares, companies: Ints, split: Bools, caveat: Caveat
) -> Columns:
    """One row for each original point. A plan that is not feasible says so in every row."""
    points = sites.merge.original if sites.merge else sites
    site_of = sites.merge.site_of if sites.merge else np.arange(len(sites))
    columns: Columns = {}
    if sites.merge:
        columns["site"] = [sites.ids[site] for site in site_of.tolist()]
    for product, holders in zip(shares.products, companies[site_of].T.tolist(), strict=True):
        columns[COMPANY_PREFIX + product] = [shares.companies[company] for company in holders]
    columns["split"] = split[site_of].tolist()
    columns |= caveat.columns(len(points))
    return point_columns(points, reserved={*columns, STATUS_COLUMN, RULES_COLUMN}) | columns


def geodataframe(columns: Columns, geographic: bool) -> GeoDataFrame:
    import geopandas  # slow to import

    if "geometry" in columns:
        columns["original_geometry"] = columns.pop("geometry")
    east, north = ("lon", "lat") if geographic else ("x", "y")
    return geopandas.GeoDataFrame(
        columns,
        geometry=geopandas.points_from_xy(columns[east], columns[north]),
        crs="EPSG:4326" if geographic else None,
    )


def _is_company_column(header: str) -> bool:
    return header.lower().startswith(COMPANY_PREFIX)
