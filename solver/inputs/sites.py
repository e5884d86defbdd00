"""Merging points into sites: those at or near one address, or those of one municipality."""

import math
from collections.abc import Sequence
from dataclasses import replace
from numbers import Real

import numpy as np

from solver import geometry
from solver.common.arrays import Floats, Ints, frozen
from solver.common.errors import InputError
from solver.common.wording import counted, folded, listed
from solver.geometry.groups import components, linked_groups
from solver.inputs.amounts import USERS_UNIT
from solver.inputs.points import Merge, Points

MERGE_HINT = " They can be merged into sites (--merge-within)."
"""How a note on shared positions ends, until they are merged."""
_PROPOSAL = "(--merge-by HEADER)."
"""How a note that proposes a column of municipalities ends."""


def merge_sites(points: Points, distance: float) -> Points:
    """Points linked by steps under `distance` (km, or the plane's units) become one site.

    A site has the users and amounts of all its points, collects what any of them does, and has
    everything else from the one with the most users. Points at one position always merge, even at
    a distance of 0. This replaces an earlier merge by distance, and adds to one by a column.
    """
    if not isinstance(distance, Real) or not 0 <= distance < math.inf:
        raise InputError(f"The distance for merging must be 0 or more, not {distance}.")
    return _merged(points, float(distance), points.merge.header if points.merge else None)


def merge_by(points: Points, header: str) -> Points:
    """Points with one value in a column become one site, as in `merge_sites`. A point whose cell
    is empty stays alone. This replaces an earlier merge by a column, and adds to one by distance.
    """
    return _merged(points, points.merge.distance if points.merge else None, header)


def _merged(points: Points, distance: float | None, header: str | None) -> Points:
    points = points.merge.original if points.merge else points
    groupings, likeness, notes = [], [], []
    if distance is not None:
        positions, position_of = np.unique(points.space, axis=0, return_inverse=True)
        reach = geometry.to_chord(distance, points.geographic)
        groupings.append(linked_groups(positions, reach)[position_of])
        near = f"less than {points.length(distance)} apart" if distance else "at one position"
        likeness.append(near)
    if header is not None:
        values = [folded(cell) for cell in _column(points, header)]
        first: dict[str | int, int] = {}
        groupings.append(np.array([first.setdefault(v or i, i) for i, v in enumerate(values)]))
        likeness.append(f"of the same {header}")
        if empty := [points.label(point) for point, value in enumerate(values) if not value]:
            notes.append(f"These points have no {header}, and stay alone: {listed(empty)}.")
    largest, site_of = _sites(points, groupings)

    alike = " or ".join(likeness)
    if len(largest) == len(points):
        return replace(points, notes=(*points.notes, f"No points are {alike}; none were merged."))
    note = (
        f"Points {alike} were merged: {counted(len(points), 'point')} became "
        f"{counted(len(largest), 'site')}. Every rule and figure refers to sites."
    )
    earlier = (
        note.removesuffix(MERGE_HINT)
        for note in points.notes
        if not (header and note.endswith(_PROPOSAL))
    )
    return replace(
        _summed(points, largest, site_of),
        notes=(*earlier, note, *notes, *_across_regions(points, largest[site_of])),
        merge=Merge(points, frozen(site_of), distance, header),
    )


def _column(points: Points, header: str) -> Sequence[str]:
    """The planner's own column, or else one of our fields."""
    regions = {} if points.regions is None else {"region": points.regions}
    columns = {"name": points.names, **regions, **points.extra}
    alike = {folded(name): cells for name, cells in columns.items()}
    if (cells := columns.get(header) or alike.get(folded(header))) is None:
        raise InputError(
            f"There is no column {header} to merge by; there are {listed([*columns], most=12)}."
        )
    return cells


def _sites(points: Points, groupings: list[Ints]) -> tuple[Ints, Ints]:
    """Each site's largest point, and each point's site. Any grouping may join two points."""
    count = len(points)
    links = [
        np.column_stack([np.arange(count), number * count + group_of])
        for number, group_of in enumerate(groupings, start=1)
    ]
    group_of = components(count * (len(links) + 1), np.vstack(links))[:count]
    by_size = points.by_size
    _, first, group_of[by_size] = np.unique(
        group_of[by_size], return_index=True, return_inverse=True
    )
    return np.unique(by_size[first][group_of], return_inverse=True)


def _summed(points: Points, largest: Ints, site_of: Ints) -> Points:
    def of_largest(cells: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(cells[point] for point in largest.tolist())

    def total(amounts: Floats) -> Floats:
        """NaN where it is so for all of a site's points."""
        known = np.bincount(site_of, ~np.isnan(amounts)) > 0
        return np.where(known, np.bincount(site_of, np.nan_to_num(amounts)), np.nan)

    # A site's users of a product are those of the points that collect it, so they are an amount.
    collects = {folded(product): where for product, where in points.collects.items()}
    own = {folded(product) for product in points.amounts}
    by_users = [product for product in points.collects if folded(product) not in own]
    amounts = {**dict.fromkeys(by_users, points.users), **points.amounts}
    return Points(
        coords=points.coords[largest],
        geographic=points.geographic,
        users=total(points.users),
        quality=None if points.quality is None else points.quality[largest],
        ids=of_largest(points.ids),
        names=of_largest(points.names),
        extra={header: of_largest(cells) for header, cells in points.extra.items()},
        amounts={
            product: total(np.where(collects.get(folded(product), True), values, np.nan))
            for product, values in amounts.items()
        },
        units={**points.units, **dict.fromkeys(by_users, USERS_UNIT)},
        regions=points.regions and of_largest(points.regions),
        users_estimate=points.users_estimate,
    )


def _across_regions(points: Points, leader_of: Ints) -> list[str]:
    regions = np.array(points.regions or [""] * len(points))
    leaders = np.unique(leader_of[regions != regions[leader_of]]).tolist()
    if not leaders:
        return []
    return [
        "These sites have points in several regions, and count in that of their largest: "
        f"{listed([points.label(leader) for leader in leaders])}."
    ]
