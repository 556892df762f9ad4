"""The bottom-up step of `directions`, and what it would cost.

It needs no frontier. An unvisited vertex can have no in-neighbour on an earlier level, so any visited
one is a parent. The step reads one visited bitmap, which nobody writes, and writes the other, in which
a worker owns the words of its chunk: nothing is atomic, and the barrier after the step publishes all.
"""

from harness.plugin import LINE_WORDS, Array, Csr, SearchTree, Worker, helper, span, subroutine
from harness.plugin.bitmaps import bit_of, count_bits, lowest_bit, set_bit
from harness.plugin.vectors import prefetch

from .hubs import Hubs
from .opening import ENDLESS, Opening
from .progress import BOTTOM_UP, Progress, is_queue_whole

# A batch's misses and levels fit the first-level cache.
BATCH_WORDS = 64
CHUNKS_PER_WORKER = 8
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
def _list_waiting(graph: Csr, bitmaps: tuple[Array, Array], words: range, misses: Array) -> int:
    """In place of `_try_hubs` where there are none: every unvisited vertex that has a list is a miss."""
    (before, after), last = bitmaps, graph.num_vertices() - 1
    missed = 0
    for index in words:
        after[index] = before[index]
        waiting = ~before[index] & ~(-2 << min(last - 64 * index, 63))
        while waiting:
            vertex = index * 64 + lowest_bit(waiting)
            waiting &= waiting - 1
            misses[missed] = vertex
            missed += graph.degree(vertex) > 0
    return missed


@subroutine
def _try_hubs(
    worker: Worker,
    hubs: Hubs,
    tree: SearchTree,
    bitmaps: tuple[Array, Array],
    words: range,
    misses: Array,
    level: int,
) -> tuple[int, int]:
    """Tests each unvisited vertex's hub, without a branch. Counts hits, and misses that have more to try."""
    before, after = bitmaps
    hits = missed = 0
    for index in words:
        visited, has_more, found = before[index], hubs.findable[1, index], 0
        waiting = ~visited & hubs.findable[0, index]
        while waiting:
            bit = lowest_bit(waiting)
            waiting &= waiting - 1
            vertex = index * 64 + bit
            hub = hubs.likeliest[vertex]
            hit = bit_of(worker, before, hub)
            found |= hit << bit
            unless_missed = hit - 1  # or-ing it in gives UNREACHED on a miss
            tree.attach(worker, vertex, hub | unless_missed, level | unless_missed)
            misses[missed] = vertex
            missed += ~hit & has_more >> bit & 1
        after[index] = visited | found
        hits += count_bits(found)
    return hits, missed


@subroutine
def _scan_misses(
    worker: Worker,
    hubs: Hubs,
    tree: SearchTree,
    bitmaps: tuple[Array, Array],
    missed: int,
    misses: Array,
    level: int,
) -> tuple[int, int]:
    """Returns the vertices found and the edges examined."""
    graph, (before, after) = hubs.in_edges, bitmaps
    found = edges = 0
    for position in range(missed):
        if position + LISTS_AHEAD < missed:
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
    worker: Worker, hubs: Hubs, tree: SearchTree, bitmaps: tuple[Array, Array], misses: Array, level: int
) -> int:
    """Returns the size of the next level."""
    worker.begin_level(level)
    found = vertices = edges = 0
    words = len(bitmaps[0])
    chunk = LINE_WORDS * (1 + words // (LINE_WORDS * CHUNKS_PER_WORKER * worker.size))
    start = chunk * worker.me
    while start < words:
        stop = min(start + chunk, words)
        for first in range(start, stop, BATCH_WORDS):
            batch = range(first, min(first + BATCH_WORDS, stop))
            if len(hubs.likeliest):
                hits, missed = _try_hubs(worker, hubs, tree, bitmaps, batch, misses, level + 1)
                edges += hits + missed
            else:
                hits, missed = 0, _list_waiting(hubs.in_edges, bitmaps, batch, misses)
            late_hits, scanned = _scan_misses(worker, hubs, tree, bitmaps, missed, misses, level + 1)
            found += hits + late_hits
            vertices += hits + missed
            edges += scanned
        start = chunk * worker.size + worker.claim(chunk)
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
