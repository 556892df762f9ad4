"""What `tuned` works out for a graph, once. It skips bottom-up where no frontier would want it."""

import numpy as np

from harness import Graph
from harness.plugin import (
    LINE_WORDS,
    Array,
    Csr,
    aligned_zeros,
    compiled,
    incoming,
    new_bitmaps,
    new_queue,
    new_tree,
    outgoing,
    rows_apart,
)

from .bottom_up import CHUNK_WORDS
from .state import BATCH_EDGES, STRETCH_VERTICES, Progress, Tuned, favours_bottom_up

# A frontier that explodes has done so within this many levels, and this share of the edges.
PROBE_LEVELS = 64
PROBE_SHARE = 1 / 8
# A vertex with more in-neighbours than this finds a parent quickly, hub or not.
HUB_CANDIDATES = 32


def new_state(graph: Graph, workers: int, parents: bool, may_transpose: bool) -> Tuned:
    vertices, out_edges = graph.num_vertices, outgoing(graph)
    goes_up = (may_transpose or not graph.directed) and _frontiers_explode(out_edges)
    in_edges = incoming(graph) if goes_up else out_edges
    hubs, findable = aligned_zeros(vertices * goes_up, np.uint32), new_bitmaps(1, vertices)[0]
    _find_hubs(out_edges, in_edges, hubs, findable)
    lengths = (BATCH_EDGES, BATCH_EDGES * parents, BATCH_EDGES)
    neighbours, sources, kept = (aligned_zeros((workers, length), np.uint32) for length in lengths)
    misses = aligned_zeros((workers, CHUNK_WORDS * 64), np.uint32)
    buffers = (new_bitmaps(2, vertices), new_tree(vertices, parents), new_queue(vertices, workers))
    return Tuned(
        out_edges,
        in_edges,
        hubs,
        findable,
        *buffers,
        neighbours,
        sources,
        kept,
        misses,
        aligned_zeros((workers, STRETCH_VERTICES), np.uint32),
        rows_apart(workers, 1),
        aligned_zeros(LINE_WORDS),
    )


@compiled
def _frontiers_explode(graph: Csr) -> bool:
    """Starts two searches: from the vertex of highest degree, and from the owner of the middle edge."""
    vertices, total = graph.num_vertices(), len(graph.targets)
    largest = highest = 0
    for vertex in range(vertices):
        if graph.degree(vertex) > highest:
            largest, highest = vertex, graph.degree(vertex)
    middle = int(np.searchsorted(graph.offsets, total // 2, side="right")) - 1
    for start in (largest, min(middle, vertices - 1)):
        is_seen, queue = np.zeros(vertices, np.bool_), np.empty(vertices, np.uint32)
        is_seen[start], queue[0] = True, start
        at = Progress(0, 0, 1, 0, graph.degree(start), total - graph.degree(start))
        while at.size and not favours_bottom_up(at, vertices):
            if at.level == PROBE_LEVELS or total - at.unexplored > PROBE_SHARE * total:
                break
            tail, edges = at.head + at.size, 0
            for vertex in queue[at.head : tail]:
                for neighbour in graph.row(vertex):
                    if not is_seen[neighbour]:
                        is_seen[neighbour], queue[tail] = True, neighbour
                        tail, edges = tail + 1, edges + graph.degree(neighbour)
            head = at.head + at.size
            at = Progress(at.level + 1, head, tail - head, at.size, edges, at.unexplored - edges)
        if favours_bottom_up(at, vertices):
            return True
    return False


@compiled
def _find_hubs(out_edges: Csr, in_edges: Csr, hubs: Array, findable: Array) -> None:
    """A vertex's hub is the one of highest degree among its first in-neighbours."""
    # The top of a float's bits is a logarithm. In a byte, the random reads of it stay in cache.
    rank = np.empty(len(hubs), np.uint8)
    for vertex in range(len(hubs)):
        rank[vertex] = (np.float32(out_edges.degree(vertex) + 1).view(np.int32) >> 20) - 127 * 8
    for vertex in range(len(hubs)):
        best, first = -1, in_edges.first_edge(vertex)
        for edge in range(first, first + min(in_edges.degree(vertex), HUB_CANDIDATES)):
            neighbour = in_edges.targets[np.uint64(edge)]
            best = max(best, np.int64(rank[neighbour]) << 32 | neighbour)
        if best >= 0:
            hubs[vertex] = best & 0xFFFFFFFF
            findable[vertex >> 6] |= 1 << (vertex & 63)
