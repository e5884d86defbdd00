"""Merging points at or near one address into sites."""

import math
from dataclasses import replace
from numbers import Real

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from solver import geometry
from solver.common.arrays import Floats, Ints, frozen
from solver.common.errors import InputError
from solver.common.wording import counted
from solver.inputs.points import Merge, Points

MERGE_HINT = " They can be merged into sites (--merge-within)."
"""How a note on shared positions ends, until they are merged."""

_NEIGHBOURS = 12


def merge_sites(points: Points, distance: float) -> Points:
    """Points linked by steps under `distance` (km, or the plane's units) become one site.

    A site has the users of all its points, and everything else from the one with the most users.
    Points at one position always merge, even at a distance of 0.
    """
    if not isinstance(distance, Real) or not 0 <= distance < math.inf:
        raise InputError(f"The distance for merging must be 0 or more, not {distance}.")
    points = points.merge.original if points.merge else points
    positions, position_of = np.unique(points.space, axis=0, return_inverse=True)
    reach = geometry.to_chord(distance, points.geographic)
    group_of = _linked_groups(positions, reach)[position_of]
    by_size = np.argsort(-points.users, kind="stable")
    largest_of_group = by_size[np.unique(group_of[by_size], return_index=True)[1]]
    largest, site_of = np.unique(largest_of_group[group_of], return_inverse=True)

    near = f"less than {points.length(distance)} apart" if distance else "at one position"
    if len(largest) == len(points):
        return replace(points, notes=(*points.notes, f"No points are {near}; none were merged."))
    note = (
        f"Points {near} were merged: {counted(len(points), 'point')} became "
        f"{counted(len(largest), 'site')}. Every rule and figure refers to sites."
    )

    def of_largest(cells: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(cells[point] for point in largest.tolist())

    return Points(
        coords=points.coords[largest],
        geographic=points.geographic,
        users=np.bincount(site_of, points.users).astype(float),
        quality=None if points.quality is None else points.quality[largest],
        ids=of_largest(points.ids),
        names=of_largest(points.names),
        extra={header: of_largest(cells) for header, cells in points.extra.items()},
        notes=(*(earlier.removesuffix(MERGE_HINT) for earlier in points.notes), note),
        merge=Merge(points, frozen(site_of), float(distance)),
    )


def _linked_groups(positions: Floats, reach: float) -> Ints:
    """A group number for each of the distinct positions.

    Listing every pair within reach could take quadratic time. A few nearest neighbours give all
    the links of most positions; a link that is still missing has a crowded position at both ends.
    """
    count = len(positions)
    chords, nearest = KDTree(positions).query(positions, _NEIGHBOURS, distance_upper_bound=reach)
    linked = chords < reach
    group_of = _components(count, np.column_stack([np.nonzero(linked)[0], nearest[linked]]))
    crowded = np.flatnonzero(linked[:, -1])
    if not len(crowded):
        return group_of
    links = _links_in_crowds(positions[crowded], group_of[crowded], reach)
    return _components(count, links)[group_of]


def _links_in_crowds(positions: Floats, group_of: Ints, reach: float) -> Ints:
    """Pairs of groups that belong together, found on a grid of cells whose diagonal is `reach`.

    All within one cell are linked, and one link between two cells is as good as many.
    """
    side = reach / math.sqrt(3) * (1 - 1e-9)
    corners = np.floor((positions - positions.min(axis=0)) / side)
    cells, first, cell_of = np.unique(corners, axis=0, return_index=True, return_inverse=True)
    cell_group = group_of[first]
    links = np.column_stack([group_of, cell_group[cell_of]])

    joined = _components(int(group_of.max()) + 1, links)[cell_group]
    adjacent = KDTree(cells).query_pairs(2, p=np.inf, output_type="ndarray")
    undecided = adjacent[joined[adjacent[:, 0]] != joined[adjacent[:, 1]]]
    members = np.split(positions[np.argsort(cell_of)], np.cumsum(np.bincount(cell_of))[:-1])
    trees = {cell: KDTree(members[cell]) for cell in np.unique(undecided).tolist()}
    touching = [
        trees[one].query(members[other], distance_upper_bound=reach)[0].min() < reach
        for one, other in undecided.tolist()
    ]
    return np.vstack([links, cell_group[undecided[np.array(touching, dtype=bool)]]])


def _components(count: int, links: Ints) -> Ints:
    graph = coo_array((np.ones(len(links), dtype=bool), links.T), shape=(count, count))
    return connected_components(graph, directed=False)[1]
