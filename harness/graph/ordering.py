"""Renumbers a graph's vertices. Each keeps its label, so answers and roots mean what they did."""

import time
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from harness.graph import adjacency, random
from harness.graph.graph import Graph
from harness.support.arrays import Array

Order = Literal["given", "random", "degree", "rcm"]


class Reordered(NamedTuple):
    graph: Graph
    new_index: Array  # of each vertex of the given graph


def reordered(graph: Graph, order: Order, seed: int) -> Reordered:
    """Its origin has the time for finding the order and building the rows, without compiling."""
    _renumbered(Graph.from_edges([0], [1], graph.directed), order, seed)
    start = time.perf_counter()
    result = _renumbered(graph, order, seed)
    seconds = time.perf_counter() - start
    result.graph.origin = replace(graph.origin, reorder_seconds=seconds, given_checksum=graph.checksum)
    return result


def _renumbered(graph: Graph, order: Order, seed: int) -> Reordered:
    vertices = graph.num_vertices
    adjacency.require_room(vertices, 1.5 * len(graph.targets), "a second, renumbered copy of the graph")
    old_index, new_index = _old_indices(graph, order, seed), np.empty(vertices, np.int32)
    new_index[old_index] = np.arange(vertices)
    ends = new_index.repeat(np.diff(graph.offsets)), new_index[graph.targets]
    renumbered = Graph.trusting(
        adjacency.from_blocks([ends], vertices, directed=True),  # an undirected edge is there both ways
        graph.directed,
        labels=graph.labels[old_index],
        values=None if graph.values is None else graph.values[old_index],
        source=None if graph.source is None else int(new_index[graph.source]),
    )
    return Reordered(renumbered, new_index)


def _old_indices(graph: Graph, order: Order, seed: int) -> Array:
    if order == "random":
        return random.permutation(random.stream(seed, "order"), graph.num_vertices)
    if order == "degree":
        arriving = np.bincount(graph.targets, minlength=graph.num_vertices) if graph.directed else 0
        return np.argsort(-(np.diff(graph.offsets) + arriving), kind="stable")
    if order == "rcm" and graph.num_vertices:
        return _reverse_cuthill_mckee(graph.with_direction(False))
    return np.arange(graph.num_vertices)


def _reverse_cuthill_mckee(graph: Graph) -> Array:
    """SciPy's, with ties for the first vertex of a component going to the lowest index.

    SciPy leaves them to a sort whose result depends on the processor. So each component gets one more vertex,
    with an arc to the start that we want. A self-loop at every real vertex gives the new ones the least
    degree.
    """
    from scipy.sparse import csgraph, csr_array, eye_array  # late, since it is slow to load

    vertices, arcs = graph.num_vertices, len(graph.targets)
    matrix = csr_array((np.ones(arcs, np.int8), graph.targets, graph.offsets), (vertices, vertices))
    count, component = csgraph.connected_components(matrix, directed=False)
    by_degree = np.argsort(np.diff(graph.offsets), kind="stable")
    ranks = np.unique(component[by_degree], return_index=True)[1]  # of each component's start
    looped = matrix + eye_array(vertices, dtype=np.int8, format="csr")
    offsets = np.append(looped.indptr, looped.nnz + 1 + np.arange(count))
    targets = np.append(looped.indices, by_degree[ranks])
    extended = csr_array((np.ones(len(targets), np.int8), targets, offsets), (vertices + count,) * 2)
    order = csgraph.reverse_cuthill_mckee(extended, symmetric_mode=True)
    order = order[order < vertices]
    return np.asarray(order[np.argsort(-ranks[component[order]], kind="stable")])
