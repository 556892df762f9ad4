"""What bottom-up steps need to know of a graph."""

from typing import NamedTuple

import numpy as np

from harness import Graph
from harness.plugin import Array, Csr, aligned_zeros, compiled, incoming, outgoing, span
from harness.plugin.bitmaps import new_bitmaps

from .survey import sampled_edges

# A vertex with more in-neighbours than this finds a parent quickly, hub or not.
CANDIDATES = 32
SAMPLED_EDGES = 256


class Hubs(NamedTuple):
    in_edges: Csr
    likeliest: Array  # each vertex's likeliest parent, if they have been found
    findable: Array  # then, bitmaps of the vertices that have an in-neighbour, and of those that have more
    findable_count: int
    sampled_edges: Array  # of `in_edges`, evenly spread; none if the search cannot go bottom-up
    sampled_vertices: Array  # to which they lead


def no_hubs(graph: Graph) -> Hubs:
    """An undirected graph can go bottom-up as it is."""
    samples = sampled_edges(edges := outgoing(graph), 0 if graph.directed else SAMPLED_EDGES)
    return Hubs(edges, np.empty(0, np.uint32), new_bitmaps(2, 0), 0, *samples)


def find_hubs(graph: Graph) -> Hubs:
    vertices, out_edges, in_edges = graph.num_vertices, outgoing(graph), incoming(graph)
    likeliest, findable = aligned_zeros(vertices, np.uint32), new_bitmaps(2, vertices)
    count = _find(out_edges, in_edges, likeliest, findable, np.empty(vertices, np.uint8))
    return Hubs(in_edges, likeliest, findable, count, *sampled_edges(in_edges, SAMPLED_EDGES))


@compiled(wraparound=False)
def _find(out_edges: Csr, in_edges: Csr, hubs: Array, findable: Array, ranks: Array) -> int:
    """A vertex's hub is the one of highest degree among its first in-neighbours. Counts those with one."""
    # The top of a float's bits is a logarithm. In a byte, the random reads of it stay in cache.
    for vertex in range(len(hubs)):
        ranks[vertex] = min((np.float32(out_edges.degree(vertex) + 1).view(np.int32) >> 20) - 127 * 8, 255)
    count = 0
    for vertex in range(len(hubs)):
        best = -1
        for neighbour in span(in_edges.row(vertex), 0, min(in_edges.degree(vertex), CANDIDATES)):
            best = max(best, np.int64(ranks[neighbour]) << 32 | neighbour)
        if best >= 0:
            hubs[vertex] = best
            findable[0, vertex >> 6] |= 1 << (vertex & 63)
            findable[1, vertex >> 6] |= (in_edges.degree(vertex) > 1) << (vertex & 63)
            count += 1
    return count
