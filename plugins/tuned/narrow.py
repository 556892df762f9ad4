"""Narrow levels, one after another in a plain loop on worker 0.

With so few vertices there are no misses to overlap, and batching would cost more than the branches do.
"""

from harness.plugin import Array, Csr, SearchTree, Worker, helper, set_bit, subroutine

from .state import ALONE, Progress

# From about here on a batch of `top_down` pays for its three passes.
NARROW_VERTICES = 32
NARROW_EDGES = 2048


@helper
def is_narrow(size: int, edges: int) -> bool:
    return 0 < size <= NARROW_VERTICES and edges <= NARROW_EDGES


@subroutine
def _step(worker: Worker, graph: Csr, tree: SearchTree, queue: Array, head: int, end: int, level: int) -> int:
    """Returns the new tail."""
    tail = end
    for position in range(head, end):
        vertex = worker.peek(queue, position)
        for edge in worker.edges(graph, vertex):
            neighbour = worker.follow(graph, edge)
            if worker.peek(tree.levels, neighbour) < 0:
                tree.attach(worker, neighbour, vertex, level)
                worker.poke(queue, tail, neighbour)
                tail += 1
    return tail


@subroutine
def run(worker: Worker, graph: Csr, tree: SearchTree, queue: Array, visited: Array, at: Progress) -> Progress:
    """It tests the levels themselves, and brings the bitmap up to date only if the search goes on."""
    level, head, size, previous_size, edges, unexplored = at
    first_unmarked = tail = head + size
    while is_narrow(size, edges):
        worker.begin_level(level)
        end, tail = tail, _step(worker, graph, tree, queue, head, tail, level + 1)
        worker.note(level, ALONE, 1)
        worker.end_level(level, size, edges)
        edges = 0
        for position in range(end, tail):
            vertex = worker.peek(queue, position)
            edges += worker.degree(graph, vertex)
            worker.prefetch(graph.targets, graph.first_edge(vertex))
        level, head, size, previous_size, unexplored = level + 1, end, tail - end, size, unexplored - edges
    for position in range(first_unmarked, tail if size else 0):
        set_bit(worker, visited, worker.peek(queue, position))
    return Progress(level, head, size, previous_size, edges, unexplored)
