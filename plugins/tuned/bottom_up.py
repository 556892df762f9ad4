"""The bottom-up step.

It needs no frontier. An unvisited vertex can have no in-neighbour on an earlier level, so any visited
one is a parent. The step reads one visited bitmap, which nobody writes, and writes the other, in which
a worker owns the words of its chunk: nothing is atomic, and the barrier after the step publishes all.
"""

from harness.plugin import Array, Csr, Worker, bit_of, count_bits, helper, lowest_bit, set_bit

from .state import BOTTOM_UP, Tuned

# A chunk's misses and levels fit the first-level cache, and its words fill whole cache lines.
CHUNK_WORDS = 64
# Misses between the prefetch of an adjacency list and its scan.
LISTS_AHEAD = 16


@helper
def try_hubs(
    worker: Worker, state: Tuned, before: Array, after: Array, start: int, stop: int, level: int
) -> tuple[int, int]:
    """Tests each unvisited vertex's hub, without a branch. Returns the hits and the misses listed."""
    misses = state.misses[worker.me]
    hits = missed = 0
    for index in range(start, stop):
        visited = worker.peek(before, index)
        waiting = ~visited & worker.peek(state.findable, index)
        found = 0
        while waiting:
            bit = lowest_bit(waiting)
            waiting &= waiting - 1
            vertex = index * 64 + bit
            hub = worker.peek(state.hubs, vertex)
            hit = bit_of(worker, before, hub)
            found |= hit << bit
            unless_missed = hit - 1  # or-ing it in gives UNREACHED on a miss
            state.tree.attach(worker, vertex, hub | unless_missed, level | unless_missed)
            worker.poke(misses, missed, vertex)
            missed += 1 - hit
        worker.poke(after, index, visited | found)
        hits += count_bits(found)
    return hits, missed


@helper
def scan_misses(
    worker: Worker, state: Tuned, before: Array, after: Array, missed: int, level: int
) -> tuple[int, int]:
    """Returns the vertices found and the edges examined."""
    graph, misses = state.in_edges, state.misses[worker.me]
    found = edges = 0
    for position in range(missed):
        if position + LISTS_AHEAD < missed:
            worker.prefetch(graph.targets, graph.first_edge(worker.peek(misses, position + LISTS_AHEAD)))
        vertex = worker.peek(misses, position)
        for edge in worker.edges(graph, vertex):
            parent = worker.follow(graph, edge)
            edges += 1
            if bit_of(worker, before, parent):
                state.tree.attach(worker, vertex, parent, level)
                set_bit(worker, after, vertex)
                found += 1
                break
    return found, edges


@helper
def step(worker: Worker, state: Tuned, before: Array, after: Array, level: int) -> int:
    """Returns the size of the next level."""
    worker.begin_level(level)
    found = vertices = edges = 0
    start = worker.claim(CHUNK_WORDS)
    while start < len(before):
        stop = min(start + CHUNK_WORDS, len(before))
        hits, missed = try_hubs(worker, state, before, after, start, stop, level + 1)
        late_hits, scanned = scan_misses(worker, state, before, after, missed, level + 1)
        found += hits + late_hits
        vertices += hits + missed
        edges += hits + missed + scanned
        start = worker.claim(CHUNK_WORDS)
    worker.note(level, BOTTOM_UP, 1)
    worker.end_level(level, vertices, edges)
    return worker.barrier_sum(found, 0)[0]


@helper
def queue_last_level(worker: Worker, state: Tuned, head: int) -> tuple[int, int]:
    """Queues the vertices on which the two bitmaps differ, and leaves the newer in the first.

    Returns the edges that leave those vertices, and the edges that leave unvisited ones.
    """
    first, second, graph = state.visited[0], state.visited[1], state.out_edges
    start, stop = worker.share(len(first))
    held = edges = unexplored = 0
    for index in range(start, stop):
        one, other = worker.peek(first, index), worker.peek(second, index)
        worker.poke(first, index, one | other)
        held = state.queue.push_word(worker, head, held, index, one ^ other)
        edges += edges_of_word(worker, graph, index, one ^ other)
        unexplored += edges_of_word(worker, graph, index, ~(one | other) & worker.peek(state.findable, index))
    state.queue.flush(worker, head, held)
    return worker.barrier_sum(edges, unexplored)


@helper
def edges_of_word(worker: Worker, graph: Csr, index: int, word: int) -> int:
    edges = 0
    while word:
        edges += worker.degree(graph, index * 64 + lowest_bit(word))
        word &= word - 1
    return edges
