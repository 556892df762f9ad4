"""Tells from a frontier whether the textbook loop would run through it without mispredicting or missing."""

import numpy as np

from harness.plugin import Array, Csr, helper, subroutine

# In a lattice, each list is the one before it, moved along: the plain loop does not mispredict. In a stream
# it does not miss either, as in a narrow strip or in a tree that is numbered by level.
IRREGULAR, CLIQUES, LATTICE, STREAM = range(4)

SAMPLES, EXCEPTIONS, COMPARED_NEIGHBOURS = 16, 3, 8
NEAR_VERTICES = 16
# So many vertices of each level of a strip lie at its borders, and are unlike the next.
BORDER_VERTICES = 3
# A core prefetches about so many streams, and its caches hold a sparse graph of so many vertices.
STREAMS, CACHED_VERTICES = 64, 2**15
# In cliques, a list shares so many neighbours with the next. Tiles or bottom-up steps are then quicker.
REPEATED_EDGES = 7


@helper
def _step_to_the_next(graph: Csr, vertex: int) -> int:
    """How far along the next vertex's list lies, or -1 if it is not this one moved along."""
    degree, first = graph.degree(vertex), graph.first_edge(vertex)
    if vertex + 1 == graph.num_vertices() or graph.degree(vertex + 1) != degree:
        return -1
    step = 0
    for edge in range(first, first + min(degree, COMPARED_NEIGHBOURS)):
        step = np.int64(graph.targets[edge + degree]) - graph.targets[edge]
        if not 0 <= step <= degree:
            return -1
    return step


@subroutine
def pattern_of(graph: Csr, frontier: Array) -> int:
    """The frontier has at least two vertices."""
    unlike = jumps = repeated_edges = 0
    for sample in range(SAMPLES):
        position = (2 * sample + 1) * (len(frontier) - 1) // (2 * SAMPLES)
        vertex, following = frontier[position], frontier[position + 1]
        step = _step_to_the_next(graph, vertex)
        unlike += step < 0
        if unlike > EXCEPTIONS + BORDER_VERTICES * SAMPLES // len(frontier):
            return IRREGULAR
        jumps += not vertex < following <= vertex + NEAR_VERTICES
        repeated_edges += graph.degree(vertex) - step
    is_at_hand = len(frontier) <= STREAMS or graph.num_vertices() <= CACHED_VERTICES or jumps <= EXCEPTIONS
    return CLIQUES if repeated_edges >= REPEATED_EDGES * SAMPLES else STREAM if is_at_hand else LATTICE


@subroutine
def has_runs(graph: Csr, frontier: Array) -> bool:
    """Whether most of its edges lie in runs of consecutive neighbours, as in a web crawl."""
    votes = 0
    for sample in range(SAMPLES):
        row = graph.row(frontier[sample * len(frontier) // SAMPLES])
        votes += len(row) if len(row) > 1 and row[len(row) // 2] - row[len(row) // 2 - 1] <= 2 else -len(row)
    return votes > 0
