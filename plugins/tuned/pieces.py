"""The ways in which one worker goes through a piece of a frontier, top-down.

A plain loop mispredicts about twice for each vertex: where its list ends, and which neighbour is new. Every
such stall also ends the overlap of cache misses. So unless its branches are predictable, the lists are copied
into one flat batch, whose passes need no such branch.
"""

from typing import NamedTuple

from harness.plugin import Array, Csr, SearchTree, Worker, helper, peek, poke, span, subroutine
from harness.plugin.bitmaps import bit_of, set_bit
from harness.plugin.vectors import LANES, fill_lanes, prefetch

# Its three lists stay in the first-level cache.
BATCH_EDGES = 1024

# Frontier entries between a prefetch and its use. Offsets come first, since they locate the lists.
OFFSETS_AHEAD, LISTS_AHEAD, PLAINLY_AHEAD = 64, 32, 8
# The lists of a level of so many vertices fit the cache.
CACHED_LISTS = 2**12

# A position in a frontier, and how many of that vertex's edges are done.
Cursor = tuple[int, int]
# A frontier, where to start in it, and the most edges to take.
Piece = tuple[Array, Cursor, int]


class Batches(NamedTuple):
    """A row for each worker."""

    neighbours: Array  # the ends of the edges
    sources: Array  # their starts, if parents are asked for
    kept: Array  # the positions that are still in play


@helper
def _prefetch_ahead(graph: Csr, frontier: Array, position: int) -> None:
    """Up to three cache lines of a list, as far as whole lanes will touch. The hardware streams the rest."""
    if position + OFFSETS_AHEAD < len(frontier):
        prefetch(graph.offsets, frontier[position + OFFSETS_AHEAD])
    if position + LISTS_AHEAD < len(frontier):
        vertex = frontier[position + LISTS_AHEAD]
        first, last = graph.first_edge(vertex), (graph.degree(vertex) - 1) | (LANES - 1)
        for line in range(3):
            prefetch(graph.targets, first + min(last, 2 * LANES * line))


@subroutine
def gather(
    worker: Worker, graph: Csr, piece: Piece, batches: Batches, with_sources: bool
) -> tuple[Cursor, int]:
    """Returns where to go on, and how many edges it has copied."""
    frontier, (position, done), room = piece
    neighbours, sources = batches.neighbours[worker.me], batches.sources[worker.me]
    count = 0
    while position < len(frontier):
        _prefetch_ahead(graph, frontier, position)
        vertex = frontier[position]
        first = graph.first_edge(vertex) + done
        left = graph.first_edge(vertex + 1) - first
        taken, lane = min(left, room - count), 0
        while True:  # once, for any degree up to LANES
            worker.follow_lanes(graph, first + lane, min(taken - lane, LANES), neighbours, count + lane)
            if with_sources:
                fill_lanes(sources, count + lane, vertex)
            lane += LANES
            if lane >= taken:
                break
        count += taken
        if taken < left:
            return (position, done + taken), count
        position, done = position + 1, 0
    return (position, 0), count


@subroutine
def _mark_lists(worker: Worker, graph: Csr, piece: Piece, marks: Array, flags: Array) -> tuple[Cursor, int]:
    """As `gather`, but it sets each neighbour's bit, or flag, at once. That needs no test, and no batch."""
    frontier, (position, done), room = piece
    count = 0
    while position < len(frontier):
        _prefetch_ahead(graph, frontier, position)
        row = graph.row(frontier[position])
        stop = min(len(row), done + room - count)
        for neighbour in span(row, done, stop):
            if len(flags):
                flags[neighbour] = 1
            else:
                set_bit(worker, marks, neighbour)
        count += stop - done
        if stop < len(row):
            return (position, stop), count
        position, done = position + 1, 0
    return (position, 0), count


@helper
def leaving_edges(graph: Csr, vertices: Array, level_size: int) -> int:
    """Of some vertices of a level. It also fetches their lists, if those of the level fit the cache."""
    edges = 0
    for vertex in vertices:
        edges += graph.degree(vertex)
        if level_size < CACHED_LISTS:
            prefetch(graph.targets, graph.first_edge(vertex))
    return edges


@subroutine
def claim(
    worker: Worker,
    graph: Csr,
    tree: SearchTree,
    batches: Batches,
    count: int,
    found: Array,
    level: int,
    is_atomic: bool,
) -> int:
    """Attaches and lists the vertices of a batch that this worker finds unreached, and counts them.

    A vertex that was unreached during this step can only have been given `level` since. So a write changes no
    earlier answer, and if it is an exchange, exactly one worker gets a negative number back.
    """
    levels, neighbours, kept = tree.levels, batches.neighbours[worker.me], batches.kept[worker.me]
    unreached = size = 0
    for position in range(count):  # most are visited, and this pass only reads; the next one settles repeats
        kept[unreached] = position
        unreached += peek(levels, neighbours[position]) < 0
    for index in range(unreached):
        vertex = neighbours[kept[index]]
        prefetch(graph.offsets, vertex)
        earlier = worker.exchange(levels, vertex, level) if is_atomic else peek(levels, vertex)
        tree.attach(worker, vertex, batches.sources[worker.me][kept[index]], level)
        kept[index] = vertex << 1 | (earlier < 0)  # to list it here would hold up the next load of a level
    for entry in span(kept, 0, unreached):
        found[size] = entry >> 1
        size += entry & 1
    return size


@subroutine
def search_plainly(
    worker: Worker, graph: Csr, tree: SearchTree, piece: Piece, found: Array, level: int
) -> tuple[Cursor, int, int]:
    """Of whole lists only. Workers that race for a vertex write the same level, and may each list it."""
    frontier, (start, _), room = piece
    size = edges = 0
    for position in range(start, len(frontier)):
        if position + 2 * PLAINLY_AHEAD < len(frontier):
            prefetch(graph.offsets, frontier[position + 2 * PLAINLY_AHEAD])
            prefetch(graph.targets, graph.first_edge(frontier[position + PLAINLY_AHEAD]))
        vertex = frontier[position]
        edge, stop = graph.first_edge(vertex), graph.first_edge(vertex + 1)
        if edges + stop - edge > room:
            return (position, 0), edges, size
        edges += stop - edge
        while edge < stop:  # as in `opening`
            neighbour, edge = graph.targets[edge], edge + 1
            if peek(tree.levels, neighbour) < 0:
                tree.attach(worker, neighbour, vertex, level)
                found[size], size = neighbour, size + 1
    return (len(frontier), 0), edges, size


@subroutine
def mark(
    worker: Worker, graph: Csr, tree: SearchTree, batches: Batches, piece: Piece, marks: Array, flags: Array
) -> tuple[Cursor, int]:
    """Two workers may give a vertex a parent at once. Either is right, and `poke` leaves one of them."""
    if not len(tree.parents):
        return _mark_lists(worker, graph, piece, marks, flags)
    cursor, count = gather(worker, graph, piece, batches, True)
    neighbours, kept, size = batches.neighbours[worker.me], batches.kept[worker.me], 0
    for position in range(count):
        kept[size] = position
        size += 1 - bit_of(worker, marks, neighbours[position])
    for position in span(kept, 0, size):
        set_bit(worker, marks, neighbours[position])
        poke(tree.parents, neighbours[position], batches.sources[worker.me][position])
    return cursor, count


@subroutine
def move_flags(flags: Array, marks: Array) -> None:
    for index in range(len(flags) // 64):
        word, part = marks[index], span(flags, 64 * index, 64 * index + 64)
        for bit in range(len(part)):
            word, part[bit] = word | part[bit] << bit, 0
        marks[index] = word
