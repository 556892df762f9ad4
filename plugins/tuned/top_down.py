"""The two top-down steps of `directions`, each for a crew of any size.

A *wave* step has the levels as its only marks, and costs nothing but its edges. A *dense* step marks a bitmap
for each worker, which misses less often but takes passes over all of them.
"""

from typing import NamedTuple

import numpy as np

from harness.plugin import Array, SearchTree, Worker, helper, rows_apart, span, subroutine
from harness.plugin.bitmaps import count_bits, lowest_bit
from harness.plugin.vectors import LANES

from . import pieces
from .crews import chunk_count
from .patterns import has_runs
from .pieces import BATCH_EDGES, Batches, leaving_edges
from .progress import ALONE, ENDLESS, Opening, Progress, advance

# How a level's lists are read: in batches, by the plain loop, into a bitmap, or into its flags.
BATCHED, PLAIN, DENSE, FLAGGED = range(4)
# A frontier may hold hubs if it has a higher mean degree, more edges for each worker, or this share of all
# that is reached.
EVEN_DEGREE, EVEN_EDGES, EXPLODING_SHARE = 32, 2**16, 1 / 4
# A worker's own list. What overflows it loses only its place in the order.
STRETCH_VERTICES = 8 * BATCH_EDGES
# Up to here the queue lists all that is reached, which makes a change to bitmaps or tiles cheap.
KEPT_VERTICES = 2**17
# In a run, each bit that is set waits for the one before it, and a flag does not. Moving the flags to the
# bitmap pays from so many edges for each word.
FLAGGED_EDGES = 32
# The words that are merged at a time stay in the first-level cache.
MERGED_WORDS = 512


class Scratch(NamedTuple):
    """A row for each worker."""

    batches: Batches
    stretches: Array  # what it has found of a wave's next level
    stretch_lengths: Array
    marks: Array  # its bitmap
    flags: Array  # a byte for each bit, if any level can have edges enough; all zero between steps


def new_scratch(workers: int, words: int, edges: int) -> Scratch:
    stretches, marks = rows_apart(workers, STRETCH_VERTICES, np.uint32), rows_apart(workers, words)
    flags = rows_apart(workers, 64 * words * (edges >= FLAGGED_EDGES * workers * words), np.uint8)
    batches = Batches(*(rows_apart(workers, BATCH_EDGES + LANES, np.uint32) for _ in Batches._fields))
    return Scratch(batches, stretches, rows_apart(workers, 1), marks, flags)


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
def _next_head(at: Progress) -> int:
    """Well into a search, the next frontier reuses the start of the queue, which is in the cache."""
    return 0 if at.reached > KEPT_VERTICES and at.edges <= at.head else at.head + at.size


@subroutine
def _expand(worker: Worker, state: Opening, scratch: Scratch, at: Progress, manner: int) -> Work:
    """Where degrees are even, each worker takes a fixed share, and so keeps to the part of the graph that is
    in its cache. Otherwise it claims chunks, and a few long lists are shared out by the edge.
    """
    graph, tree, queue, batches = state.graph, state.tree, state.queue, scratch.batches
    tail, head, is_shared = at.head + at.size, _next_head(at), worker.size > 1
    flags = span(scratch.flags[worker.me], 0, scratch.flags.shape[1] * (manner == FLAGGED))
    marks = scratch.marks[worker.me]
    own = span(scratch.stretches[worker.me], 0, STRETCH_VERTICES)
    own = own if is_shared else span(queue, head, len(queue))
    # Workers that race for a vertex may each list it, which spares an exchange for every vertex. That must
    # end within the first half of the queue, so that the second has room for all that exact steps find.
    is_atomic = is_shared and head + at.edges > len(tree.levels)
    even_edges = min(EVEN_DEGREE * at.size, EVEN_EDGES * worker.size)
    is_uneven = is_shared and (is_exploding(at) or at.edges > even_edges)
    chunks = chunk_count(at.edges * is_uneven, worker.size)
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
            if is_shared and held + BATCH_EDGES > len(own):
                worker.copy(own, held, queue, head + worker.reserve(held))
                overflowed, held = overflowed + held, 0
            piece, found, size = (frontier, cursor, min(left, BATCH_EDGES)), span(own, held, len(own)), 0
            is_whole = not cursor[1] and graph.degree(frontier[cursor[0]]) <= piece[2]
            if manner >= DENSE:
                cursor, count = pieces.mark(worker, graph, tree, batches, piece, marks, flags)
            elif manner == PLAIN and is_whole and not is_atomic:
                cursor, count, size = pieces.search_plainly(worker, graph, tree, piece, found, at.level + 1)
            else:
                cursor, count = pieces.gather(worker, graph, piece, batches, len(tree.parents) > 0)
                size = pieces.claim(worker, graph, tree, batches, count, found, at.level + 1, is_atomic)
            found_edges += leaving_edges(graph, span(found, 0, size), at.size // worker.size)
            held, edges, left = held + size, edges + count, left - count
        vertices += cursor[0]
        start = chunk * worker.size + (worker.claim(chunk) if chunks > worker.size else 0)
    pieces.move_flags(flags, marks)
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
        return advance(at, _next_head(at), work.held, work.found_edges)
    scratch.stretch_lengths[worker.me][0] = work.held
    size, edges = worker.barrier_sum(work.overflowed, work.found_edges)
    for other in range(worker.size):
        if other == worker.me:
            worker.copy(scratch.stretches[other], work.held, state.queue, _next_head(at) + size)
        size += scratch.stretch_lengths[other][0]
    worker.barrier()
    return advance(at, _next_head(at), size, edges)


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
    edges, frontier = min(at.edges, len(state.graph.targets)), span(state.queue, at.head, at.head + at.size)
    may_flag = edges >= FLAGGED_EDGES * len(scratch.flags) * len(before) and not len(state.tree.parents)
    manner = FLAGGED if may_flag and has_runs(state.graph, frontier) else DENSE
    work = _expand(worker, state, scratch, at, manner)
    worker.barrier()
    found = _merge(worker, state.tree, before, after, scratch.marks, at.level + 1)
    worker.end_level(at.level, work.vertices, work.edges)
    return worker.barrier_sum(found, 0)[0]
