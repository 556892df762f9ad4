"""How every search begins: with the textbook loop on one worker, until there is enough work for more.

A root that reaches little, or only a chain, thus costs what it costs a serial search.
"""

from typing import NamedTuple

import numpy as np

from harness import Graph
from harness.plugin import (
    LINE_WORDS,
    UNREACHED,
    Array,
    Csr,
    SearchTree,
    Worker,
    aligned_zeros,
    helper,
    kernel,
    new_tree,
    outgoing,
    peek,
    poke,
    subroutine,
)

from .progress import ALONE, RESUME, Progress, save, saved

# Some microseconds of work, which is what it costs to start another kernel.
OPENING_EDGES = 4096
# No other step is quicker on a level of so few vertices.
THIN_VERTICES = 4
# From about here on a batch of `batches` pays for its passes.
NARROW_VERTICES = 16
# A level is not begun if it would use up the edges at this degree.
LIKELY_DEGREE = 8


class Opening(NamedTuple):
    graph: Csr
    tree: SearchTree
    queue: Array
    handover: Array
    edges: int  # after which it may end


def new_opening(graph: Graph, parents: bool, is_all: bool) -> Opening:
    """If it `is_all` that there is, it never hands over."""
    tree, queue = new_tree(graph.num_vertices, parents), aligned_zeros(graph.num_vertices, np.uint32)
    return Opening(
        outgoing(graph), tree, queue, aligned_zeros(LINE_WORDS), 2**62 if is_all else OPENING_EDGES
    )


@subroutine
def _plain_levels(worker: Worker, state: Opening, at: Progress, widest: int, spare_edges: int) -> Progress:
    """Runs levels of up to `widest` vertices, and wider ones for as long as `spare_edges` last.

    A level that turns out to have too many edges is taken back. Counting them first would slow a chain.
    """
    graph, tree, queue = state.graph, state.tree, state.queue
    level, head, tail = at.level, at.head, at.head + at.size
    while head < tail and (tail - head <= widest or (tail - head) * LIKELY_DEGREE <= spare_edges):
        worker.begin_level(level)
        end, edges = tail, 0
        for position in range(head, end):
            vertex = peek(queue, position)
            edges += graph.degree(vertex)
            if edges > state.edges:
                for found in range(end, tail):
                    poke(tree.levels, peek(queue, found), UNREACHED)
                return _counted(state, at, level, head, end)
            for edge in range(graph.first_edge(vertex), graph.first_edge(vertex + 1)):
                neighbour = peek(graph.targets, edge)
                if peek(tree.levels, neighbour) == UNREACHED:
                    tree.attach(worker, neighbour, vertex, level + 1)
                    poke(queue, tail, neighbour)
                    tail += 1
        worker.note(level, ALONE, 1)
        worker.end_level(level, end - head, edges)
        level, head, spare_edges = level + 1, end, spare_edges - edges
    return _counted(state, at, level, head, tail)


@helper
def _counted(state: Opening, start: Progress, level: int, head: int, tail: int) -> Progress:
    edges = 0
    for position in range(head, tail):
        edges += state.graph.degree(peek(state.queue, position))
    return Progress(level, head, tail - head, edges, start.reached + tail - start.head - start.size)


@helper
def is_narrow(state: Opening, at: Progress) -> bool:
    return at.size <= NARROW_VERTICES and at.edges <= state.edges


@helper
def narrow_levels(worker: Worker, state: Opening, at: Progress) -> Progress:
    """For the other kernels, wherever their search `is_narrow`."""
    return _plain_levels(worker, state, at, NARROW_VERTICES, 0)


@helper
def _open(worker: Worker, state: Opening, root: int) -> None:
    state.tree.attach(worker, root, root, 0)
    poke(state.queue, 0, root)
    start = Progress(0, 0, 1, 0, 1)
    save(state.handover, _plain_levels(worker, state, start, THIN_VERTICES, state.edges))


@helper
def begin(worker: Worker, state: Opening, root: int) -> Progress:
    """For the start of the other kernels. Nobody may save again before the next barrier."""
    if root != RESUME:
        state.tree.clear_share(worker)
        worker.barrier()
        if worker.me == 0:
            _open(worker, state, root)
        worker.barrier()
    return saved(state.handover)


@kernel
def search(worker: Worker, state: Opening, root: int) -> None:
    """For one worker."""
    state.tree.clear_share(worker)
    _open(worker, state, root)
