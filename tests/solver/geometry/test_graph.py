import numpy as np
import pytest
from scipy.spatial.distance import cdist

from solver import Points
from solver.geometry import graph as graphs


def as_matrix(graph):
    size = len(graph.degree)
    matrix = np.full((size, size), np.inf)
    matrix[np.repeat(np.arange(size), graph.degree), graph.neighbour] = graph.chord
    return matrix


def close_distances(coords, below):
    distances = cdist(coords, coords)
    np.fill_diagonal(distances, np.inf)
    return np.where(distances < below, distances, np.inf)


@pytest.mark.parametrize("chunk", [16, 4096])
def test_graphs_match_a_full_table_of_distances(chunk, monkeypatch):
    """On a grid, so that points coincide and pairs lie exactly at the target."""
    monkeypatch.setattr(graphs, "_CHUNK", chunk)
    coords = np.random.default_rng(0).integers(12, size=(100, 2))
    graph, some = graphs.close_pairs(Points.at(coords).space, 5), np.arange(99, 0, -3)
    assert as_matrix(graph) == pytest.approx(close_distances(coords, 5))
    assert as_matrix(graph.below(2)) == pytest.approx(close_distances(coords, 2))
    assert as_matrix(graph.among(some)) == pytest.approx(close_distances(coords[some], 5))
