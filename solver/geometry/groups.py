"""Groups of positions that are linked by short steps."""

import math

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from solver.common.arrays import Floats, Ints

_NEIGHBOURS = 12


def linked_groups(positions: Floats, reach: float) -> Ints:
    """A group number for each of the distinct positions.

    Listing every pair within reach could take quadratic time. A few nearest neighbours give all
    the links of most positions; a link that is still missing has a crowded position at both ends.
    """
    count = len(positions)
    chords, nearest = KDTree(positions).query(positions, _NEIGHBOURS, distance_upper_bound=reach)
    linked = chords < reach
    group_of = components(count, np.column_stack([np.nonzero(linked)[0], nearest[linked]]))
    crowded = np.flatnonzero(linked[:, -1])
    if not len(crowded):
        return group_of
    links = _links_in_crowds(positions[crowded], group_of[crowded], reach)
    return components(count, links)[group_of]


def _links_in_crowds(positions: Floats, group_of: Ints, reach: float) -> Ints:
    """Pairs of groups that belong together, found on a grid of cells whose diagonal is `reach`.

    All within one cell are linked, and one link between two cells is as good as many.
    """
    side = reach / math.sqrt(3) * (1 - 1e-9)
    corners = np.floor((positions - positions.min(axis=0)) / side)
    cells, first, cell_of = np.unique(corners, axis=0, return_index=True, return_inverse=True)
    cell_group = group_of[first]
    links = np.column_stack([group_of, cell_group[cell_of]])

    joined = components(int(group_of.max()) + 1, links)[cell_group]
    adjacent = KDTree(cells).query_pairs(2, p=np.inf, output_type="ndarray")
    undecided = adjacent[joined[adjacent[:, 0]] != joined[adjacent[:, 1]]]
    members = np.split(positions[np.argsort(cell_of)], np.cumsum(np.bincount(cell_of))[:-1])
    trees = {cell: KDTree(members[cell]) for cell in np.unique(undecided).tolist()}
    touching = [
        trees[one].query(members[other], distance_upper_bound=reach)[0].min() < reach
        for one, other in undecided.tolist()
    ]
    return np.vstack([links, cell_group[undecided[np.array(touching, dtype=bool)]]])


def components(count: int, links: Ints) -> Ints:
    graph = coo_array((np.ones(len(links), dtype=bool), links.T), shape=(count, count))
    return connected_components(graph, directed=False)[1]
