"""What `tuned` keeps for a graph, and where a search stands."""

from typing import NamedTuple

from harness.plugin import Array, Csr, SearchTree, SharedQueue, helper

# The slots of `Worker.note`.
NOTES = ("bottom_up", "alone")
BOTTOM_UP, ALONE = range(len(NOTES))

# A top-down batch. Its three lists stay in the first-level cache.
BATCH_EDGES = 1024
# A worker's own list in `wavefront`. What overflows it loses only its place in the order.
STRETCH_VERTICES = 8 * BATCH_EDGES
# Beamer's threshold for turning bottom-up.
ALPHA = 15


class Tuned(NamedTuple):
    out_edges: Csr
    in_edges: Csr
    hubs: Array  # each vertex's likeliest parent; empty if the search never goes bottom-up
    findable: Array  # a bitmap of the vertices that have an in-neighbour
    visited: Array  # two bitmaps; top-down uses the first, and bottom-up alternates
    tree: SearchTree
    queue: SharedQueue
    # A row for each worker:
    neighbours: Array  # the ends of a top-down batch's edges
    sources: Array  # their starts, if parents are asked for
    kept: Array  # the positions in the batch that are still in play
    misses: Array  # the vertices of a bottom-up chunk whose hub was unvisited
    stretches: Array  # what it has found of the next `wavefront` level
    stretch_lengths: Array
    handover: Array  # where worker 0 leaves the `Progress` that it made alone


class Progress(NamedTuple):
    """Where the search stands between levels. Every worker holds an equal copy."""

    level: int
    head: int  # top-down, the frontier is queue[head : head + size]
    size: int
    previous_size: int
    edges: int  # that leave the frontier
    unexplored: int  # edges that leave unvisited vertices


@helper
def favours_bottom_up(at: Progress, vertices: int) -> bool:
    # A bottom-up step also reads every word of the bitmap, however few vertices are left.
    return at.size > at.previous_size and at.edges * ALPHA > at.unexplored and at.edges * 64 > vertices
