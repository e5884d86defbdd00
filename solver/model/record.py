"""A plan by names, as a file holds it, and how it maps onto today's points and companies."""

from dataclasses import dataclass

import numpy as np

from solver.model.arrays import Floats, Ints, frozen
from solver.model.points import Points
from solver.model.shares import Shares

UNKNOWN = -1
"""The record does not have this point or product, so no company is a change."""
DEPARTED = -2
"""The record names a company that no longer exists, so every company is a change."""


@dataclass(frozen=True, eq=False)
class PlanRecord:
    ids: tuple[str, ...]
    """Row ids where the planner gave none."""
    coords: Floats | None
    """Like `Points.coords`; None if the file has only ids."""
    products: tuple[str, ...]
    companies: tuple[tuple[str, ...], ...]
    """One row per point, one company name per product."""
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Matching:
    companies: Ints
    """(points, products): the company in the record, or UNKNOWN or DEPARTED."""
    rows: Ints
    """Each point's row in the record, or UNKNOWN."""


def match(record: PlanRecord, points: Points, shares: Shares) -> Matching:
    row_of = {point_id: row for row, point_id in enumerate(record.ids)}
    rows = np.array([row_of.get(point_id, UNKNOWN) for point_id in points.ids])
    company_of = {name: company for company, name in enumerate(shares.companies)}
    companies = np.full((len(points), len(shares.products)), UNKNOWN, dtype=np.int16)
    for product, name in enumerate(shares.products):
        if name in record.products:
            column = record.products.index(name)
            recorded = np.array([company_of.get(row[column], DEPARTED) for row in record.companies])
            companies[:, product] = np.where(rows == UNKNOWN, UNKNOWN, recorded[rows])
    return Matching(frozen(companies), frozen(rows))
