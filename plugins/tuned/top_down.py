"""The two top-down steps of `directions`, each for a crew of any size.

A *wave* step has the levels as its only marks, and costs nothing but its edges. A *dense* step marks a bitmap
for each worker, which misses less often but takes passes over all of them.
"""

from typing import NamedTuple

import numpy as np

from harness.plugin import (
    UNREACHED,
    Array,
    SearchTree,
    Worker,
    helper,
    peek,
    poke,
    rows_apart,
    span,
    subroutine,
)
from harness.plugin.bitmaps import bit_of, count_bits, lowest_bit, set_bit
from harness.plugin.vectors import prefetch

from .batches import (
    BATCH_EDGES,
    Batches,
    Cursor,
    Piece,
    gather,
    leaving_edges,
    mark_lists,
    new_batches,
    settle,
)
from .opening import ENDLESS, Opening
from .progress import ALONE, Progress, advance

# How a level's lists are read: in batches, by the plain loop, or into a bitmap.
BATCHED, PLAIN, DENSE = range(3)
# Several chunks for each worker even out uneven degrees.
CHUNKS_PER_WORKER = 8
# A frontier of a higher mean degree is taken to hold hubs, and so is one with this share of all that is
# reached.
EVEN_DEGREE, EXPLODING_SHARE = 32, 1 / 4
# A worker's own list. What overflows it loses only its place in the order.
STRETCH_VERTICES = 8 * BATCH_EDGES
# Vertices between a prefetch and its use, in the plain loop.
AHEAD = 8
# The words that are merged at a time stay in the first-level cache.
MERGED_WORDS = 512


class Scratch(NamedTuple):
    """A row for each worker."""

    batches: Batches
    stretches: Array  # what it has found of a wave's next level
    stretch_lengths: Array
    marks: Array  # its bitmap


def new_scratch(workers: int, words: int) -> Scratch:
    stretches = rows_apart(workers, STRETCH_VERTICES * (workers > 1), np.uint32)
    return Scratch(new_batches(workers), stretches, rows_apart(workers, 1), rows_apart(workers, words))


class Work(NamedTuple):
    """Of one worker in one level."""

    vertices: int
    edges: int
    held: int  # vertices found, in its stretch
    overflowed: int  # and in the queue
    found_edges: int


@helper
def is_exploding(at: Progress) -> bool:
    return at.size >= EXPLODING_SHARE * at.reached


@helper
def _may_repeat(state: Opening, at: Progress) -> bool:
    """Whether workers that race for a vertex may each list it, which spares an exchange for every vertex.

    Such a step ends in the first half of the queue. So the second has room for all that exact steps find.
    """
    return at.head + at.size + at.edges <= len(state.tree.levels)


@subroutine
def _claim(worker: Worker, levels: Array, batches: Batches, count: int, level: int, is_atomic: bool) -> int:
    """Keeps the positions whose vertex this worker finds unreached, and gives those their level.

    A vertex that was unreached during this step can only have been given `level` since. So a write changes no
    earlier answer, and if it is an exchange, exactly one worker gets a negative number back.
    """
    neighbours, kept = batches.neighbours[worker.me], batches.kept[worker.me]
    unreached = found = 0
    for position in range(count):  # most are visited, and this pass only reads; the next one settles repeats
        kept[unreached] = position
        unreached += peek(levels, neighbours[position]) < 0
    for index in range(unreached):
        position = kept[index]
        vertex = neighbours[position]
        kept[found] = position
        if is_atomic:
            found += worker.exchange(levels, vertex, level) < 0
        else:
            found += peek(levels, vertex) < 0
            poke(levels, vertex, level)
    return found


@subroutine
def _mark_with_parents(worker: Worker, parents: Array, batches: Batches, count: int, marks: Array) -> None:
    """Two workers may give a vertex a parent at once. Either is right, and `poke` leaves one of them."""
    neighbours, kept, found = batches.neighbours[worker.me], batches.kept[worker.me], 0
    for position in range(count):
        kept[found] = position
        found += 1 - bit_of(worker, marks, neighbours[position])
    for position in span(kept, 0, found):
        set_bit(worker, marks, neighbours[position])
        poke(parents, neighbours[position], batches.sources[worker.me][position])


@subroutine
def _search_plainly(
    worker: Worker, state: Opening, piece: Piece, found: Array, level: int
) -> tuple[Cursor, int, int]:
    """Of whole lists only. Workers that race for a vertex write the same level, and may each list it."""
    graph, tree, (frontier, (start, _), room) = state.graph, state.tree, piece
    size = edges = 0
    for position in range(start, len(frontier)):
        if position + 2 * AHEAD < len(frontier):
            prefetch(graph.offsets, frontier[position + 2 * AHEAD])
            prefetch(graph.targets, graph.first_edge(frontier[position + AHEAD]))
        vertex = frontier[position]
        if edges + graph.degree(vertex) > room:
            return (position, 0), edges, size
        edges += graph.degree(vertex)
        for neighbour in graph.row(vertex):
            if peek(tree.levels, neighbour) == UNREACHED:
                tree.attach(worker, neighbour, vertex, level)
                found[size] = neighbour
                size += 1
    return (len(frontier), 0), edges, size


@subroutine
def _mark_piece(worker: Worker, state: Opening, scratch: Scratch, piece: Piece) -> tuple[Cursor, int]:
    """Returns where to go on, and the edges done."""
    marks, parents = scratch.marks[worker.me], state.tree.parents
    if not len(parents):
        return mark_lists(worker, state.graph, piece, marks)
    cursor, count = gather(worker, state.graph, piece, scratch.batches, True)
    _mark_with_parents(worker, parents, scratch.batches, count, marks)
    return cursor, count


@subroutine
def _search_piece(
    worker: Worker, state: Opening, batches: Batches, piece: Piece, found: Array, at: Progress, is_plain: bool
) -> tuple[Cursor, int, int]:
    """Returns where to go on, the edges done and the vertices found."""
    graph, tree, (frontier, (position, done), room) = state.graph, state.tree, piece
    is_atomic = worker.size > 1 and not _may_repeat(state, at)
    if is_plain and not (is_atomic or done) and graph.degree(frontier[position]) <= room:
        return _search_plainly(worker, state, piece, found, at.level + 1)
    cursor, edges = gather(worker, graph, piece, batches, len(tree.parents) > 0)
    size = _claim(worker, tree.levels, batches, edges, at.level + 1, is_atomic)
    settle(worker, graph, tree, batches, span(found, 0, size))
    return cursor, edges, size


@subroutine
def _expand(worker: Worker, state: Opening, scratch: Scratch, at: Progress, manner: int) -> Work:
    """Where degrees are even, each worker takes a fixed share, and so keeps to the part of the graph that is
    in its cache. Otherwise it claims chunks, and a few long lists are shared out by the edge.
    """
    graph, queue, tail, is_shared = state.graph, state.queue, at.head + at.size, worker.size > 1
    own = (
        span(scratch.stretches[worker.me], 0, STRETCH_VERTICES)
        if is_shared
        else span(queue, tail, len(queue))
    )
    is_uneven = is_shared and (is_exploding(at) or at.edges > EVEN_DEGREE * at.size)
    chunks = worker.size * (CHUNKS_PER_WORKER if is_uneven else 1)
    by_edge = is_uneven and at.size * chunks < at.edges
    items = at.edges if by_edge else at.size
    chunk = 1 + items // chunks
    vertices = edges = passed_edges = held = overflowed = found_edges = 0
    start, first = chunk * worker.me, at.head
    while start < items:
        if by_edge:
            while passed_edges + graph.degree(queue[first]) <= start:
                first, passed_edges = first + 1, passed_edges + graph.degree(queue[first])
            frontier, cursor, left = span(queue, first, tail), (0, start - passed_edges), chunk
        else:
            frontier = span(queue, at.head + start, min(at.head + start + chunk, tail))
            cursor, left = (0, 0), ENDLESS
        while left and cursor[0] < len(frontier):
            piece = frontier, cursor, min(left, BATCH_EDGES)
            if manner == DENSE:
                cursor, count = _mark_piece(worker, state, scratch, piece)
            else:
                if is_shared and held + BATCH_EDGES > len(own):
                    worker.copy(own, held, queue, tail + worker.reserve(held))
                    overflowed, held = overflowed + held, 0
                found = span(own, held, len(own))
                cursor, count, size = _search_piece(
                    worker, state, scratch.batches, piece, found, at, manner == PLAIN
                )
                held, found_edges = (
                    held + size,
                    found_edges + leaving_edges(graph, span(found, 0, size), at.size // worker.size),
                )
            edges, left = edges + count, left - count
        vertices += cursor[0]
        start = chunk * worker.size + (worker.claim(chunk) if is_uneven else 0)
    return Work(vertices, edges, held, overflowed, found_edges)


@subroutine
def wave_step(worker: Worker, state: Opening, scratch: Scratch, at: Progress, is_plain: bool) -> Progress:
    """The next frontier is what overflowed the stretches, in any order, and then the stretches.

    The first barrier publishes their lengths. The second publishes the queue, and frees the lengths.
    """
    worker.begin_level(at.level)
    work = _expand(worker, state, scratch, at, PLAIN if is_plain else BATCHED)
    worker.note(at.level, ALONE, int(worker.size == 1))
    worker.end_level(at.level, work.vertices, work.edges)
    if worker.size == 1:
        return advance(at, work.held, work.found_edges)
    scratch.stretch_lengths[worker.me][0] = work.held
    size, edges = worker.barrier_sum(work.overflowed, work.found_edges)
    for other in range(worker.size):
        if other == worker.me:
            worker.copy(scratch.stretches[other], work.held, state.queue, at.head + at.size + size)
        size += scratch.stretch_lengths[other][0]
    worker.barrier()
    return advance(at, size, edges)


@subroutine
def _merge(worker: Worker, tree: SearchTree, before: Array, after: Array, marks: Array, level: int) -> int:
    """Of this worker's share of the words. Returns the vertices found."""
    first, last = worker.share(len(before))
    found = 0
    for start in range(first, last, MERGED_WORDS):
        stop = min(start + MERGED_WORDS, last)
        merged = span(after, start, stop)
        for other in range(worker.size):
            words, kept = span(marks[other], start, stop), -(other > 0)
            for index in range(len(merged)):
                merged[index] = merged[index] & kept | words[index]
        for index in range(start, stop):
            new = after[index] & ~before[index]
            found += count_bits(new)
            while new:
                tree.levels[index * 64 + lowest_bit(new)] = level
                new &= new - 1
    return found


@helper
def dense_step(
    worker: Worker, state: Opening, scratch: Scratch, bitmaps: tuple[Array, Array], at: Progress
) -> int:
    """From the queue to a second bitmap, as a bottom-up step leaves it. Returns the size of the next level.

    Each worker marks neighbours in its own copy of the first, so nothing is atomic and no cache line moves
    between cores. The first barrier publishes the copies, and the second their union. The levels are then
    written in order.
    """
    worker.begin_level(at.level)
    before, after = bitmaps
    worker.copy(before, len(before), scratch.marks[worker.me], 0)
    work = _expand(worker, state, scratch, at, DENSE)
    worker.barrier()
    found = _merge(worker, state.tree, before, after, scratch.marks, at.level + 1)
    worker.end_level(at.level, work.vertices, work.edges)
    return worker.barrier_sum(found, 0)[0]
