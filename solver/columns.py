"""Points and plans as tables: what every export and panel starts from."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from solver.common.arrays import Bools, Floats, Ints
from solver.inputs.amounts import amount_table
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


def point_columns(
    points: Points, reserved: Collection[str] = (), *, own_headers: bool = False
) -> Columns:
    """The points' columns, then the planner's own. Those give way to our and `reserved` names.

    Regions and amounts stand once: under our header, or with `own_headers` under the planner's.
    """
    axes = ("lat", "lon") if points.geographic else ("x", "y")
    columns: Columns = {
        "id": list(points.ids),
        "name": list(points.names),
        **dict(zip(axes, points.coords.T.tolist(), strict=True)),
        "users": cells_of(points.users),
    }
    if points.users_estimate:
        columns["users_estimated"] = [True] * len(points)
    if points.quality is not None:
        columns["quality"] = [GRADES[grade - 1] for grade in points.quality.tolist()]
    ours = _scheme_columns(points)
    theirs: Columns = {header: list(cells) for header, cells in points.extra.items()}
    for header, cells in points.extra.items():
        if twin := next((name for name in ours if repeats(cells, ours[name])), None):
            if own_headers:
                theirs[header] = ours.pop(twin)
            else:
                del theirs[header]
    columns |= ours
    taken = {*_POINT_COLUMNS, *axes, *reserved}
    for header, values in theirs.items():
        while header in columns or header.lower() in taken or _is_company_column(header):
            header = f"original_{header}"
        columns[header] = values
    return columns


def plan_columns(
    sites: Points, shares: Shares, companies: Ints, split: Bools, caveat: Caveat
) -> Columns:
    """One row for each original point. A plan that is not feasible says so in every row."""
    points, site_of = originals(sites)
    columns: Columns = {}
    if sites.merge:
        columns["site"] = [sites.ids[site] for site in site_of.tolist()]
    holders = np.array([*shares.companies, None], dtype=object)[companies[site_of]]
    if sites.merge:  # a site collects what any of its points does
        holders[np.isnan(amount_table(points, shares))] = None
    for product, names in zip(shares.products, holders.T.tolist(), strict=True):
        columns[COMPANY_PREFIX + product] = names
    columns["split"] = split[site_of].tolist()
    columns |= caveat.columns(len(points))
    reserved = {*columns, STATUS_COLUMN, RULES_COLUMN}
    return point_columns(points, reserved, own_headers=True) | columns


def originals(sites: Points) -> tuple[Points, Ints]:
    """The points before any merging, and the site of each."""
    merge = sites.merge
    return (merge.original, merge.site_of) if merge else (sites, np.arange(len(sites)))


def cells_of(amounts: Floats) -> list[float | None]:
    """Whole numbers without a decimal point, and nothing for what is not collected."""
    return [
        None if math.isnan(amount) else int(amount) if amount.is_integer() else amount
        for amount in amounts.tolist()
    ]


def repeats(cells: Iterable[str], values: Iterable[object]) -> bool:
    """Whether a column of the planner's is these values, as text."""
    try:
        return all(
            cell == value if isinstance(value, str) else (float(cell) if cell else None) == value
            for cell, value in zip(cells, values, strict=True)
        )
    except ValueError:
        return False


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


def _scheme_columns(points: Points) -> Columns:
    columns: Columns = {} if points.regions is None else {"region": list(points.regions)}
    for product, amounts in points.amounts.items():
        columns[f"{points.units.get(product, 'amount')}_{product}"] = cells_of(amounts)
    for product, collects in points.collects.items():
        columns[f"collects_{product}"] = collects.tolist()
    return columns


def _is_company_column(header: str) -> bool:
    return header.lower().startswith(COMPANY_PREFIX)
