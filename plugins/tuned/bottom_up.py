"""The bottom-up step of `directions`, and what it would cost.

It needs no frontier. An unvisited vertex can have no in-neighbour on an earlier level, so any visited
one is a parent. The step reads one visited bitmap, which nobody writes, and writes the other, in which
a worker owns the words of its chunk: nothing is atomic, and the barrier after the step publishes all.
"""

from harness.plugin import LINE_WORDS, Array, Csr, SearchTree, Worker, helper, span, subroutine
from harness.plugin.bitmaps import bit_of, count_bits, lowest_bit, set_bit
from harness.plugin.vectors import prefetch

from .crews import chunk_count
from .hubs import Hubs
from .progress import BOTTOM_UP, ENDLESS, Opening, Progress, is_queue_whole

# A batch's misses and levels fit the first-level cache.
BATCH_WORDS = 128
# Misses between the prefetch of an adjacency list and its scan.
LISTS_AHEAD = 16
# A scan of a list costs this many edges more, since its end is mispredicted.
SCAN_EDGES = 8
# A sampled edge counts as scanned if so many before it fail.
LONGEST_SAMPLED_SCAN = 32
# So many vertices are read in order in the time of an edge, or of a vertex that is taken from the queue.
STREAMED_VERTICES = 4


@subroutine
def mark_reached(worker: Worker, state: Opening, visited: Array, at: Progress) -> None:
    """Each worker writes its own share of the words, which the barrier publishes."""
    levels, (start, stop) = state.tree.levels, worker.share(len(visited))
    if is_queue_whole(at) and at.reached * STREAMED_VERTICES < 64 * (stop - start):
        worker.fill(span(visited, start, stop), 0)
        for vertex in span(state.queue, 0, at.reached):
            if start <= vertex >> 6 < stop:
                set_bit(worker, visited, vertex)
    else:
        for index in range(start, stop):
            word, part = 0, span(levels, 64 * index, min(64 * index + 64, len(levels)))
            for bit in range(len(part)):
                word |= (part[bit] >= 0) << bit
            visited[index] = word
    worker.barrier()


@subroutine
def _try_hubs(
    worker: Worker, hubs: Hubs, tree: SearchTree, bitmaps: tuple[Array, Array], words: range, level: int
) -> int:
    """Tests each unvisited vertex's hub, if there are any, without a branch. Counts the hits."""
    (before, after), hits = bitmaps, 0
    for index in words:
        waiting, found = ~before[index] & hubs.findable[0, index] if len(hubs.likeliest) else 0, 0
        while waiting:
            bit = lowest_bit(waiting)
            hub = hubs.likeliest[64 * index + bit]
            hit = bit_of(worker, before, hub)
            unless_missed = hit - 1  # or-ing it in gives UNREACHED on a miss
            tree.attach(worker, 64 * index + bit, hub | unless_missed, level | unless_missed)
            waiting, found = waiting & waiting - 1, found | hit << bit
        after[index], hits = before[index] | found, hits + count_bits(found)
    return hits


@subroutine
def _list_misses(hubs: Hubs, visited: Array, words: range, misses: Array) -> int:
    """The unvisited vertices that have a neighbour left to try. Counts them."""
    graph, has_hubs, missed = hubs.in_edges, len(hubs.likeliest) > 0, 0
    for index in words:
        existing = ~(-2 << min(graph.num_vertices() - 1 - 64 * index, 63))
        waiting = ~visited[index] & (hubs.findable[1, index] if has_hubs else existing)
        while waiting:
            misses[missed] = vertex = 64 * index + lowest_bit(waiting)
            prefetch(graph.offsets, vertex)
            waiting, missed = waiting & waiting - 1, missed + (has_hubs or graph.degree(vertex) > 0)
    return missed


@subroutine
def _scan(
    worker: Worker, graph: Csr, tree: SearchTree, bitmaps: tuple[Array, Array], misses: Array, level: int
) -> tuple[int, int]:
    """Returns the vertices found and the edges examined."""
    (before, after), found, edges = bitmaps, 0, 0
    for position in range(len(misses)):
        if position + LISTS_AHEAD < len(misses):
            prefetch(graph.targets, graph.first_edge(misses[position + LISTS_AHEAD]))
        vertex = misses[position]
        for parent in graph.row(vertex):
            edges += 1
            if bit_of(worker, before, parent):
                tree.attach(worker, vertex, parent, level)
                set_bit(worker, after, vertex)
                found += 1
                break
    return found, edges


@helper
def step(
    worker: Worker, hubs: Hubs, tree: SearchTree, bitmaps: tuple[Array, Array], misses: Array, at: Progress
) -> int:
    """Returns the size of the next level."""
    worker.begin_level(at.level)
    level, words, found, vertices, edges = at.level, len(bitmaps[0]), 0, 0, 0
    chunks = chunk_count(least_cost(hubs, at.reached), worker.size)
    chunk = LINE_WORDS * (1 + (words - 1) // (LINE_WORDS * chunks))
    start = chunk * worker.me
    while start < words:
        stop = min(start + chunk, words)
        for first in range(start, stop, BATCH_WORDS):
            batch = range(first, min(first + BATCH_WORDS, stop))
            hits = _try_hubs(worker, hubs, tree, bitmaps, batch, level + 1)
            missed = span(misses, 0, _list_misses(hubs, bitmaps[1], batch, misses))
            late_hits, scanned = _scan(worker, hubs.in_edges, tree, bitmaps, missed, level + 1)
            found, vertices = found + hits + late_hits, vertices + hits + len(missed)
            edges += scanned + hits + (len(missed) if len(hubs.likeliest) else 0)
        start = chunk * worker.size + (worker.claim(chunk) if chunks > worker.size else 0)
    worker.note(level, BOTTOM_UP, 1)
    worker.end_level(level, vertices, edges)
    return worker.barrier_sum(found, 0)[0]


@helper
def least_cost(hubs: Hubs, reached: int) -> int:
    """In edges, of a step that scans no list."""
    vertices = hubs.in_edges.num_vertices()
    if not len(hubs.sampled_edges):
        return ENDLESS
    if len(hubs.likeliest):
        return max(hubs.findable_count - reached, 0) + len(hubs.findable[0])
    return max(vertices - reached, 0) // 2 + vertices // 16 + 1


@subroutine
def scanning_cost(worker: Worker, hubs: Hubs, visited: Array) -> int:
    """In edges, of the scans for which this worker's share of the samples stands."""
    graph, cost, (start, stop) = hubs.in_edges, 0.0, worker.share(len(hubs.sampled_edges))
    for sample in range(start, stop):
        vertex, edge = hubs.sampled_vertices[sample], hubs.sampled_edges[sample]
        hub = hubs.likeliest[vertex] if len(hubs.likeliest) else vertex
        if not bit_of(worker, visited, vertex) | bit_of(worker, visited, hub):
            earlier = max(graph.first_edge(vertex), edge - LONGEST_SAMPLED_SCAN)
            while earlier < edge and not bit_of(worker, visited, graph.targets[earlier]):
                earlier += 1
            cost += (earlier == edge) + SCAN_EDGES / graph.degree(vertex)
    return int(cost * len(graph.targets) / len(hubs.sampled_edges))


@subroutine
def queue_last_level(worker: Worker, state: Opening, first: Array, second: Array) -> int:
    """Queues the vertices on which the two bitmaps differ, and leaves the newer in the first.

    Returns the edges that leave those vertices. Its barrier publishes the queue.
    """
    start, stop = worker.share(len(first))
    count = edges = 0
    for index in range(start, stop):
        count += count_bits(first[index] ^ second[index])
    position = worker.reserve(count)
    for index in range(start, stop):
        word = first[index] ^ second[index]
        first[index] |= word
        while word:
            vertex = index * 64 + lowest_bit(word)
            state.queue[position] = vertex
            position, edges, word = position + 1, edges + state.graph.degree(vertex), word & word - 1
    return worker.barrier_sum(edges, 0)[0]
