"""Mid-sized levels, such as a road's or a mesh's, one after another on all workers.

`top_down.step_together` gains nothing here: its chunks land on any core, and the bitmap's lines go to and
fro. So each worker takes a fixed share of the frontier, and what it finds joins the next frontier in the
workers' order. It thus keeps to its own stretch of the wave, whose lines stay in its cache. A vertex is
claimed in the levels, which must be fetched anyway, and the bitmap is brought up to date at the end.
"""

from harness.plugin import Array, Csr, Worker, helper, peek, poke, set_bit, span, subroutine

from .state import BATCH_EDGES, Progress, Tuned
from .top_down import advance, gather

# Each worker needs this many vertices to pay for a level's two barriers. It carries on down to half as
# many, so that a ragged frontier does not change steps at every level.
STARTING_SHARE = 256
# A larger level no longer stays in the caches, and gains more from the bitmap and from dynamic chunks.
MOST_EDGES = 2**17
# Reading a level in order is about this many times as cheap as setting a random bit on one worker.
SCAN_GAIN = 8


@helper
def suits(worker: Worker, state: Tuned, at: Progress, least_share: int) -> bool:
    """A graph with hubs passes through such levels too quickly."""
    is_mid_sized = at.size >= least_share * worker.size and at.edges < MOST_EDGES
    return is_mid_sized and worker.size > 1 and not len(state.hubs)


@subroutine
def _claim(
    worker: Worker, graph: Csr, levels: Array, neighbours: Array, count: int, kept: Array, level: int
) -> int:
    """Lists the positions whose vertex this worker is the first to reach.

    A vertex that was unreached during this step can only have been given `level` since. So an exchange
    changes no earlier answer, and exactly one worker gets a negative number back.
    """
    unreached = found = 0
    for position in range(count):
        worker.prefetch(levels, peek(neighbours, position))
    for position in range(count):
        poke(kept, unreached, position)
        unreached += worker.peek(levels, peek(neighbours, position)) < 0
    for index in range(unreached):
        worker.prefetch(graph.offsets, peek(neighbours, peek(kept, index)))
    for index in range(unreached):
        position = peek(kept, index)
        poke(kept, found, position)
        found += worker.exchange(levels, peek(neighbours, position), level) < 0
    return found


@subroutine
def _collect(worker: Worker, graph: Csr, neighbours: Array, kept: Array, found: Array) -> int:
    """Writes the kept vertices to `found`, and returns the edges that leave them."""
    edges = 0
    for index in range(len(found)):
        vertex = peek(neighbours, peek(kept, index))
        worker.poke(found, index, vertex)
        edges += worker.degree(graph, vertex)
        worker.prefetch(graph.targets, graph.first_edge(vertex))
    return edges


@helper
def _step(worker: Worker, state: Tuned, at: Progress) -> Progress:
    """The next frontier is what overflowed the workers' own lists, in any order, and then those lists.

    The first barrier publishes their lengths. The second publishes the queue, and frees the lengths.
    """
    worker.begin_level(at.level)
    graph, queue, tree, own = state.out_edges, state.queue.vertices, state.tree, state.stretches[worker.me]
    neighbours, sources, kept = state.neighbours[worker.me], state.sources[worker.me], state.kept[worker.me]
    start, stop = worker.share(at.size)
    frontier, tail = span(queue, at.head + start, at.head + stop), at.head + at.size
    position = done = held = overflowed = found_edges = edges = 0
    while position < len(frontier):
        if held + BATCH_EDGES > len(own):
            worker.copy(own, held, queue, tail + worker.reserve(held))
            overflowed, held = overflowed + held, 0
        position, done, count = gather(worker, graph, frontier, position, done, neighbours, sources)
        found = _claim(worker, graph, tree.levels, neighbours, count, kept, at.level + 1)
        found_edges += _collect(worker, graph, neighbours, kept, span(own, held, held + found))
        for index in range(found if len(sources) else 0):
            tree.set_parent(worker, peek(own, held + index), peek(sources, peek(kept, index)))
        held, edges = held + found, edges + count
    worker.end_level(at.level, len(frontier), edges)
    worker.poke(state.stretch_lengths[worker.me], 0, held)
    size, found_edges = worker.barrier_sum(overflowed, found_edges)
    for other in range(worker.size):
        if other == worker.me:
            worker.copy(own, held, queue, tail + size)
        size += worker.peek(state.stretch_lengths[other], 0)
    worker.barrier()
    return advance(at, size, found_edges)


@subroutine
def _mark(worker: Worker, levels: Array, visited: Array, unmarked: Array) -> None:
    """Each word of the bitmap has one writer, and the barrier publishes it."""
    if len(unmarked) * SCAN_GAIN > len(levels):
        first, stop = worker.share(len(visited))
        for index in range(first, stop):
            word = 0
            for bit in range(min(64, len(levels) - 64 * index)):
                word |= (worker.peek(levels, 64 * index + bit) >= 0) << bit
            worker.poke(visited, index, word)
    elif worker.me == 0:
        for position in range(len(unmarked)):
            set_bit(worker, visited, worker.peek(unmarked, position))
    worker.barrier()


@helper
def run(worker: Worker, state: Tuned, at: Progress) -> Progress:
    first_unmarked = at.head + at.size
    while suits(worker, state, at, STARTING_SHARE // 2):
        at = _step(worker, state, at)
    if at.size:
        unmarked = span(state.queue.vertices, first_unmarked, at.head + at.size)
        _mark(worker, state.tree.levels, state.visited[0], unmarked)
    return at
