"""What the frontiers of a graph look like, from trial searches that start where the graph alone says."""

from typing import NamedTuple

import numpy as np

from harness.plugin import Array, Csr, aligned_zeros, compiled
from harness.plugin.vectors import prefetch

from .opening import THIN_VERTICES
from .patterns import IRREGULAR, STREAM, pattern_of

# A frontier that explodes has done so within this many levels, and this share of the edges.
EXPLODING_LEVELS = 64
EXPLODING_SHARE = 1 / 8
# It then holds this share of the unexplored edges, which is Beamer's threshold for turning bottom-up.
EXPLODED_SHARE = 1 / 15
# Among the owners of so many edges is a hub, if there are hubs.
HUB_SAMPLE = 64
# A whole survey ends after so many searches, or once this share of the edges is left.
MOST_SEARCHES = 4
UNSURVEYED_SHARE = 1 / 8
# Vertices between a prefetch and its use.
AHEAD = 8


class Levels(NamedTuple):
    """Of one search."""

    sizes: Array
    edges: Array
    queue: Array


def spread(count: int, samples: int) -> Array:
    """One number from each equal part of `range(count)`. The golden ratio keeps them off any period."""
    parts = np.arange(samples)
    return np.asarray((parts + parts * 0.6180339887 % 1) * (count / max(samples, 1)), np.int64)


def sampled_edges(graph: Csr, samples: int) -> tuple[Array, Array]:
    """The edges, and the vertices in whose lists they are."""
    edges = spread(len(graph.targets), samples)
    return edges, np.searchsorted(graph.offsets, edges, side="right") - 1


def glance(graph: Csr) -> tuple[bool, int]:
    """Whether a frontier explodes, and the worst pattern: near a hub, the first and the middle edge."""
    vertices, total, owners = graph.num_vertices(), len(graph.targets), sampled_edges(graph, HUB_SAMPLE)[1]
    is_seen, queue = np.zeros(vertices, np.uint8), np.empty(vertices + 1, np.uint32)
    hub = owners[np.argmax(graph.offsets[owners + 1] - graph.offsets[owners])]
    first = np.searchsorted(graph.offsets, 0, side="right") - 1
    explodes, patterns = False, []
    for start in (hub, first, owners[len(owners) // 2]):
        levels = _search(graph, start, is_seen, queue, EXPLODING_LEVELS, int(EXPLODING_SHARE * total))
        explodes |= _explodes(levels, vertices, total)
        if len(levels.queue) >= EXPLODING_LEVELS:
            patterns.append(_pattern(graph, levels.queue[-levels.sizes[-1] :]))
        if explodes and IRREGULAR in patterns:
            break
        is_seen[levels.queue] = 0
    return explodes, min(patterns, default=IRREGULAR)


def _explodes(levels: Levels, vertices: int, edges: int) -> bool:
    is_growing = np.diff(levels.sizes, prepend=0) > 0
    is_large = levels.edges > EXPLODED_SHARE * (edges - levels.edges.cumsum())
    # A bottom-up step also reads every word of the bitmap.
    return bool((is_growing & is_large & (levels.edges * 64 > vertices)).any())


@compiled(wraparound=False)
def _pattern(graph: Csr, frontier: Array) -> int:
    return STREAM if len(frontier) <= THIN_VERTICES else pattern_of(graph, frontier)


def whole_searches(graph: Csr) -> list[Levels]:
    """Each starts from the vertex of highest degree among those that the earlier ones left."""
    degrees, total = np.diff(graph.offsets), len(graph.targets)
    is_seen, queue = aligned_zeros(len(degrees), np.uint8), aligned_zeros(len(degrees) + 1, np.uint32)
    searches: list[Levels] = []
    left = total
    while left > UNSURVEYED_SHARE * total and len(searches) < MOST_SEARCHES:
        searches.append(levels := _search(graph, degrees.argmax(), is_seen, queue, len(degrees), total))
        left, queue = left - levels.edges.sum(), queue[len(levels.queue) :]
        if left > UNSURVEYED_SHARE * total:
            degrees[levels.queue] = -1
    return searches


def _search(
    graph: Csr, start: np.integer, is_seen: Array, queue: Array, most_levels: int, most_edges: int
) -> Levels:
    sizes, edges = np.empty(most_levels, np.int64), np.empty(most_levels, np.int64)
    queue[0], is_seen[start] = start, 1
    depth = _count_levels(graph, is_seen, queue, most_edges, sizes, edges)
    return Levels(sizes[:depth], edges[:depth], queue[: sizes[:depth].sum()])


@compiled(wraparound=False)
def _count_levels(
    graph: Csr, is_seen: Array, queue: Array, most_edges: int, sizes: Array, edges: Array
) -> int:
    """Returns how many it counted. It does not expand the last, or one that takes it past `most_edges`."""
    head, tail, level = 0, 1, 0
    while head < tail and level < len(sizes):
        end, leaving = tail, 0
        for vertex in queue[head:end]:
            leaving += graph.degree(vertex)
        sizes[level], edges[level] = end - head, leaving
        level, most_edges = level + 1, most_edges - leaving
        for position in range(head, end if most_edges >= 0 and level < len(sizes) else head):
            if position + AHEAD < tail:
                prefetch(graph.targets, graph.first_edge(queue[position + AHEAD]))
            for neighbour in graph.row(queue[position]):
                queue[tail] = neighbour
                tail += 1 - is_seen[neighbour]
                is_seen[neighbour] = 1
        head = end
    return level
