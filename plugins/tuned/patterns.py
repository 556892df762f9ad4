"""Tells from a frontier whether the textbook loop would run through it without mispredicting or missing."""

from harness.plugin import Array, Csr, helper, subroutine

# In a lattice, each list is the one before it, moved along: the plain loop does not mispredict. In a stream
# it does not miss either, as in a narrow strip or in a tree that is numbered by level.
IRREGULAR, LATTICE, STREAM = range(3)

SAMPLES, EXCEPTIONS, COMPARED_NEIGHBOURS = 16, 3, 8
NEAR_VERTICES = 16
# So many vertices of each level of a strip lie at its borders, and are unlike the next.
BORDER_VERTICES = 3
# A core prefetches about so many streams, and its caches hold a sparse graph of so many vertices.
STREAMS, CACHED_VERTICES = 64, 2**15
# From this degree on, tiles beat the plain loop even on a strip.
HIGH_DEGREE = 8


@helper
def _is_like_the_next(graph: Csr, vertex: int) -> bool:
    degree, first = graph.degree(vertex), graph.first_edge(vertex)
    if vertex + 1 == graph.num_vertices() or graph.degree(vertex + 1) != degree:
        return False
    for edge in range(first, first + min(degree, COMPARED_NEIGHBOURS)):
        if not graph.targets[edge] <= graph.targets[edge + degree] <= graph.targets[edge] + degree:
            return False
    return True


@subroutine
def pattern_of(graph: Csr, frontier: Array) -> int:
    """The frontier has at least two vertices."""
    unlike = jumps = edges = 0
    for sample in range(SAMPLES):
        position = (2 * sample + 1) * (len(frontier) - 1) // (2 * SAMPLES)
        vertex, following = frontier[position], frontier[position + 1]
        unlike += not _is_like_the_next(graph, vertex)
        if unlike > EXCEPTIONS + BORDER_VERTICES * SAMPLES // len(frontier):
            return IRREGULAR
        jumps += not vertex < following <= vertex + NEAR_VERTICES
        edges += graph.degree(vertex)
    is_at_hand = len(frontier) <= STREAMS or graph.num_vertices() <= CACHED_VERTICES
    is_in_order = jumps <= EXCEPTIONS and len(frontier) > STREAMS
    return STREAM if is_in_order or (is_at_hand and edges < HIGH_DEGREE * SAMPLES) else LATTICE
