"""The top-down step, on one worker or on all.

A plain loop mispredicts about twice for each vertex: where its list ends, and which neighbour is new. Every
such stall also ends the overlap of cache misses. So a batch goes through passes that have no such branch.
"""

from harness.plugin import (
    LANES,
    Array,
    Csr,
    Worker,
    bit_of,
    claim_bit,
    fill_lanes,
    helper,
    peek,
    poke,
    span,
    subroutine,
)

from .state import ALONE, BATCH_EDGES, Progress, Tuned

# Frontier entries between a prefetch and its use. Offsets come first, since they locate the lists.
OFFSETS_AHEAD = 64
LISTS_AHEAD = 32

# Several chunks for each worker even out uneven degrees; the cap keeps the last one short.
CHUNKS_PER_WORKER = 4
LARGEST_CHUNK = 1024


@helper
def prefetch_list(worker: Worker, graph: Csr, vertex: int) -> None:
    """Its first line, and the last that whole lanes will touch. The hardware streams a longer list."""
    first = graph.first_edge(vertex)
    worker.prefetch(graph.targets, first)
    worker.prefetch(graph.targets, first + min((graph.degree(vertex) - 1) | (LANES - 1), 3 * LANES - 1))


@subroutine
def gather(
    worker: Worker, graph: Csr, frontier: Array, position: int, done: int, neighbours: Array, sources: Array
) -> tuple[int, int, int]:
    """Fills a batch from `frontier[position]` on, of which `done` edges are done.

    Returns the new `position` and `done`, and the batch's length.
    """
    count = 0
    while position < len(frontier):
        if position + OFFSETS_AHEAD < len(frontier):
            worker.prefetch(graph.offsets, worker.peek(frontier, position + OFFSETS_AHEAD))
        if position + LISTS_AHEAD < len(frontier):
            prefetch_list(worker, graph, worker.peek(frontier, position + LISTS_AHEAD))
        vertex = worker.peek(frontier, position)
        leaving = worker.edges(graph, vertex)
        edge = leaving.start + done
        while edge < leaving.stop:  # once, for any degree up to LANES
            if count > BATCH_EDGES - LANES:
                return position, edge - leaving.start, count
            taken = min(leaving.stop - edge, LANES)
            worker.follow_lanes(graph, edge, taken, neighbours, count)
            if len(sources):
                fill_lanes(sources, count, vertex)
            count, edge = count + taken, edge + LANES
        position, done = position + 1, 0
    return position, 0, count


@subroutine
def claim(worker: Worker, visited: Array, neighbours: Array, count: int, kept: Array, is_shared: bool) -> int:
    """Lists the positions whose bit this worker is the first to set. It alone then writes their levels."""
    unvisited = found = 0
    for position in range(count):  # most are visited, and this pass only reads
        poke(kept, unvisited, position)
        unvisited += 1 - bit_of(worker, visited, peek(neighbours, position))
    for index in range(unvisited):
        position = peek(kept, index)
        vertex = peek(neighbours, position)
        poke(kept, found, position)
        if is_shared:
            found += claim_bit(worker, visited, vertex)
        else:
            word = worker.peek(visited, vertex >> 6)
            worker.poke(visited, vertex >> 6, word | 1 << (vertex & 63))
            found += ~word >> (vertex & 63) & 1
    return found


@subroutine
def settle(
    worker: Worker, graph: Csr, levels: Array, neighbours: Array, kept: Array, found: Array, level: int
) -> int:
    """Writes the kept vertices to `found`, and returns the edges that leave them."""
    for index in range(len(found)):  # a short loop keeps many misses in flight
        vertex = peek(neighbours, peek(kept, index))
        worker.poke(found, index, vertex)
        worker.prefetch(graph.offsets, vertex)
        worker.prefetch(levels, vertex)
    edges = 0
    for index in range(len(found)):
        vertex = peek(found, index)
        worker.poke(levels, vertex, level)
        edges += worker.degree(graph, vertex)
        worker.prefetch(graph.targets, graph.first_edge(vertex))  # still there if the next level is small
    return edges


@helper
def expand(
    worker: Worker, state: Tuned, at: Progress, start: int, stop: int, is_shared: bool
) -> tuple[int, int, int]:
    """Of a stretch of the frontier: the vertices found, the edges that leave those, and its own edges."""
    graph, queue, tree = state.out_edges, state.queue.vertices, state.tree
    neighbours, sources, kept = state.neighbours[worker.me], state.sources[worker.me], state.kept[worker.me]
    frontier, tail = span(queue, start, stop), at.head + at.size
    position = done = total = total_edges = edges = 0
    while position < len(frontier):
        position, done, count = gather(worker, graph, frontier, position, done, neighbours, sources)
        found = claim(worker, state.visited[0], neighbours, count, kept, is_shared)
        first = tail + (worker.reserve(found) if is_shared else total)
        total_edges += settle(
            worker, graph, tree.levels, neighbours, kept, span(queue, first, first + found), at.level + 1
        )
        for index in range(found if len(sources) else 0):
            tree.set_parent(worker, peek(queue, first + index), peek(sources, peek(kept, index)))
        total, edges = total + found, edges + count
    return total, total_edges, edges


@helper
def advance(at: Progress, found: int, edges: int) -> Progress:
    return Progress(at.level + 1, at.head + at.size, found, at.size, edges, at.unexplored - edges)


@helper
def step_alone(worker: Worker, state: Tuned, at: Progress) -> Progress:
    """The other workers are waiting at a barrier, so nothing here is atomic."""
    worker.begin_level(at.level)
    found, found_edges, _ = expand(worker, state, at, at.head, at.head + at.size, False)
    worker.note(at.level, ALONE, 1)
    worker.end_level(at.level, at.size, at.edges)
    return advance(at, found, found_edges)


@helper
def step_together(worker: Worker, state: Tuned, at: Progress) -> Progress:
    """The barrier publishes the levels and the queue."""
    worker.begin_level(at.level)
    tail = at.head + at.size
    chunk = min(1 + at.size // (CHUNKS_PER_WORKER * worker.size), LARGEST_CHUNK)
    found = found_edges = vertices = edges = 0
    start = at.head + worker.claim(chunk)
    while start < tail:
        stop = min(start + chunk, tail)
        more, more_edges, own_edges = expand(worker, state, at, start, stop, True)
        found, found_edges = found + more, found_edges + more_edges
        vertices, edges = vertices + stop - start, edges + own_edges
        start = at.head + worker.claim(chunk)
    worker.end_level(at.level, vertices, edges)
    found, found_edges = worker.barrier_sum(found, found_edges)
    return advance(at, found, found_edges)
