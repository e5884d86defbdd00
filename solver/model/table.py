"""Points, plans and balances as tables: what every export and panel starts from."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from solver.model.bands import MEASURES
from solver.model.errors import InputError
from solver.model.evaluation import Evaluation
from solver.model.points import GRADES, Points
from solver.model.result import Result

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
class Balance:
    """What one company holds of one measure for one product, against its target."""

    product: str
    measure: str
    company: str
    share: float
    target: float
    low: float
    high: float
    held: float
    within: bool

    @property
    def deviation(self) -> float | None:
        """As a fraction of the target; None where the target is 0."""
        return self.held / self.target - 1 if self.target else None


def balances(result: Result) -> tuple[Balance, ...]:
    """By product, then measure, then company."""
    evaluation = require_plan(result)
    shares, bands, held = result.problem.shares, result.problem.bands, evaluation.held
    within = (bands.least <= held) & (held <= bands.most)
    for violation in evaluation.violations:
        if violation.rule == "share":  # broken even by a point without users
            within[violation.product, :, violation.company] = False
    return tuple(
        Balance(
            product=shares.products[band[0]],
            measure=MEASURES[band[1]],
            company=shares.companies[band[2]],
            share=float(shares.fractions[band[0], band[2]]),
            target=float(bands.target[band]),
            low=float(bands.low[band]),
            high=float(bands.high[band]),
            held=float(held[band]),
            within=bool(within[band]),
        )
        for band in np.ndindex(held.shape)
    )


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


def plan_columns(result: Result) -> Columns:
    """One row for each original point. A plan that is not feasible says so in every row."""
    plan, sites, shares = require_plan(result).plan, result.problem.points, result.problem.shares
    points = sites.merge.original if sites.merge else sites
    site_of = sites.merge.site_of if sites.merge else np.arange(len(sites))
    columns: Columns = {}
    if sites.merge:
        columns["site"] = [sites.ids[site] for site in site_of.tolist()]
    for product, holders in zip(shares.products, plan.companies[site_of].T.tolist(), strict=True):
        columns[COMPANY_PREFIX + product] = [shares.companies[company] for company in holders]
    columns["split"] = plan.split[site_of].tolist()
    columns |= warning_columns(result, len(points))
    return point_columns(points, reserved={*columns, STATUS_COLUMN, RULES_COLUMN}) | columns


def plan_geodataframe(result: Result) -> GeoDataFrame:
    import geopandas  # slow to import

    columns, geographic = plan_columns(result), result.problem.points.geographic
    if "geometry" in columns:
        columns["original_geometry"] = columns.pop("geometry")
    east, north = ("lon", "lat") if geographic else ("x", "y")
    return geopandas.GeoDataFrame(
        columns,
        geometry=geopandas.points_from_xy(columns[east], columns[north]),
        crs="EPSG:4326" if geographic else None,
    )


def require_plan(result: Result) -> Evaluation:
    if result.evaluation is None:
        raise InputError(f"There is no plan to export: the status is {result.status}.")
    return result.evaluation


def _is_company_column(header: str) -> bool:
    return header.lower().startswith(COMPANY_PREFIX)


def warning_columns(result: Result, rows: int) -> Columns:
    """None for a plan that keeps every rule."""
    broken = result.violations
    if not broken:
        return {}
    cells = min(rows, math.ceil(len(broken) / _RULES_PER_CELL))
    return {
        STATUS_COLUMN: [f"NOT FEASIBLE ({result.status})"] * rows,
        RULES_COLUMN: [" ".join(broken[row::cells]) if row < cells else "" for row in range(rows)],
    }
