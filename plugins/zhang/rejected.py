"""The alternatives that Zhang rejects, in any combination, to compare with the design in `openmp_style.py`.

| section | alternative | option |
|---|---|---|
| 2.1 | no local lists: every push takes a lock, and goes into a second shared list | `merge=locked_push` |
| 2.2 | the local lists are copied one after another, in thread order | `merge=ordered` |
| 2.2 | a prefix sum gives each local list its place | `merge=prefix_sum` |
| ours | a lock is held while a local list is copied | `merge=lock` |
| 2.2 | the local lists are copied into a second shared list, and the two change places | `merge=two_lists` |
| 2.2 | a compare-and-swap lets only one thread queue a vertex | `compare_and_swap=true` |
| 2.2 | that swap is tried without reading the distance first | `read_first=false` |
| 2.3 | each thread takes one block of the frontier | `schedule=static` |
| 2.3 | the threads take chunks in turn, as with `schedule(static, chunk)` | `schedule=round_robin` |
"""

from typing import Literal, NamedTuple, get_args

import numpy as np

from harness import Graph
from harness.plugin import (
    UNREACHED,
    Answer,
    Array,
    Csr,
    Prepared,
    Team,
    Worker,
    aligned_zeros,
    helper,
    kernel,
    outgoing,
    peek,
    poke,
    rows_apart,
    span,
)
from harness.plugin.runtimes import openmp_barrier, openmp_region

from .overflow import NoOverflow, Overflow, new_overflow

Merge = Literal["atomic", "lock", "ordered", "prefix_sum", "locked_push", "two_lists"]
ATOMIC, LOCKED, ORDERED, PREFIX_SUM, LOCKED_PUSH, TWO_LISTS = range(6)
Schedule = Literal["dynamic", "static", "round_robin"]
DYNAMIC, STATIC, ROUND_ROBIN = range(3)
WRITE, READ_AND_SWAP, SWAP = range(3)  # how a vertex is claimed

GUARD, LENGTH = range(2)  # the lock, or whose turn it is; and each shared list's length so far


class Variant(NamedTuple):
    graph: Csr
    distances: Array
    shared: Array  # one list, or two, which change places at every level
    local: Array  # a list for each thread
    lengths: Array  # of each local list, in column 0
    words: Array
    merge: int
    claim: int
    schedule: int
    chunk: int
    queued: Array  # one number: the sizes of all frontiers, added up
    overflow: Overflow | NoOverflow


@helper
def next_chunk(worker: Worker, state: Variant, size: int, last: int) -> tuple[int, int]:
    """`last` is the start of this thread's last chunk, or -1."""
    if state.schedule == STATIC:
        return worker.share(size) if last < 0 else (size, size)
    if state.schedule == DYNAMIC:
        start = worker.claim(state.chunk)
    else:
        start = worker.me * state.chunk if last < 0 else last + worker.size * state.chunk
    return start, min(start + state.chunk, size)


@helper
def push_under_lock(worker: Worker, state: Variant, level: int, vertex: int) -> None:
    words, following = state.words, ~level & 1
    worker.lock(words, GUARD)
    state.shared[following, words[LENGTH + following]] = vertex
    words[LENGTH + following] += 1
    worker.unlock(words, GUARD)


@helper
def gather(
    worker: Worker, state: Variant, size: int, level: int, claim: int, with_lock: bool
) -> tuple[int, int, int]:
    """Returns how many vertices this thread has queued, and the vertices and edges that it has examined."""
    graph, distances, local = state.graph, state.distances, state.local[worker.me]
    frontier = state.shared[level % len(state.shared)]
    length = vertices = edges = 0
    start, stop = next_chunk(worker, state, size, -1)
    while start < stop:
        vertices += stop - start
        for vertex in span(frontier, start, stop):
            edges += graph.degree(vertex)
            for neighbour in graph.row(vertex):
                # Threads that race write the same distance. Each queues the vertex, unless a swap picks one.
                if claim != SWAP and peek(distances, neighbour) != UNREACHED:
                    continue
                if state.overflow.is_full(length):
                    length += state.overflow.claim(worker, distances, neighbour, level + 1)
                    continue
                if claim == WRITE:
                    poke(distances, neighbour, level + 1)
                elif not worker.compare_and_swap(distances, neighbour, UNREACHED, level + 1):
                    continue
                if with_lock:
                    push_under_lock(worker, state, level, neighbour)
                else:
                    local[length] = neighbour
                length += 1
        start, stop = next_chunk(worker, state, size, start)
    return length, vertices, edges


@helper
def copy_exclusively(worker: Worker, state: Variant, length: int, size: int) -> None:
    """For the thread that holds GUARD. Taking it acquires the length so far, and passing it on releases."""
    start = state.words[LENGTH]
    state.words[LENGTH] = start + length if start + length < size else 0  # ready for the next level
    worker.copy(state.local[worker.me], length, state.shared[0], start)


@helper
def merge_lists(worker: Worker, state: Variant, length: int, size: int) -> None:
    """Copies this thread's `length` vertices into the shared list, which will hold `size`."""
    if state.merge == ATOMIC:
        worker.copy(state.local[worker.me], length, state.shared[0], worker.reserve(length))
    elif state.merge == PREFIX_SUM:
        start = 0
        for other in range(worker.me):
            start += state.lengths[other, 0]
        worker.copy(state.local[worker.me], length, state.shared[0], start)
    elif state.merge == LOCKED:
        worker.lock(state.words, GUARD)
        copy_exclusively(worker, state, length, size)
        worker.unlock(state.words, GUARD)
    elif state.merge == ORDERED:
        spins = 0
        while worker.load(state.words, GUARD) != worker.me:
            spins = worker.relax(spins)
        copy_exclusively(worker, state, length, size)
        worker.store(state.words, GUARD, (worker.me + 1) % worker.size)


@kernel(wraparound=False)
def search(worker: Worker, state: Variant, root: int) -> None:
    worker.fill_share(state.distances, UNREACHED)
    worker.barrier()
    if worker.me == 0:
        state.distances[root], state.shared[0, 0] = 0, root
    size, level, queued, has_one_list = 1, 0, 0, len(state.shared) == 1
    while size:
        if has_one_list or not level:  # with two lists, one barrier a level is enough
            worker.barrier()
        elif state.merge == LOCKED_PUSH and worker.me == 0:  # nobody pushes to the list that is being read
            state.words[LENGTH + (level & 1)] = 0
        openmp_region(worker)
        worker.begin_level(level)
        # Constant arguments give each alternative its own inner loop, so that none pays for the options.
        if state.merge == LOCKED_PUSH:
            length, vertices, edges = gather(worker, state, size, level, state.claim, True)
        elif state.claim == READ_AND_SWAP:
            length, vertices, edges = gather(worker, state, size, level, READ_AND_SWAP, False)
        elif state.claim == SWAP:
            length, vertices, edges = gather(worker, state, size, level, SWAP, False)
        else:
            length, vertices, edges = gather(worker, state, size, level, WRITE, False)
        worker.end_level(level, vertices, edges)
        length, spilled = state.overflow.split(length)
        if state.merge == PREFIX_SUM:
            state.lengths[worker.me, 0] = length
        elif state.merge == TWO_LISTS:  # nobody reads the other list before the barrier
            worker.copy(state.local[worker.me], length, state.shared[~level & 1], worker.reserve(length))
        queued, level = queued + size, level + 1
        size, spilled = worker.barrier_sum(length, spilled)
        if has_one_list:
            openmp_barrier(worker)
        merge_lists(worker, state, length, size)
        size = state.overflow.append_to(worker, state.shared[level % len(state.shared)], size, spilled)
    if worker.me == 0:
        state.queued[0] = queued


def prepare(graph: Graph, team: Team, merge: Merge, claim: int, schedule: Schedule, chunk: int) -> Prepared:
    vertices = graph.num_vertices
    overflow, most = new_overflow(vertices, team.size)
    state = Variant(
        outgoing(graph),
        distances=aligned_zeros(vertices, np.int32),
        shared=aligned_zeros((1 + (merge in ("locked_push", "two_lists")), most), np.uint32),
        local=rows_apart(team.size, overflow.room, np.uint32),
        lengths=rows_apart(team.size, 1),
        words=aligned_zeros(LENGTH + 2),
        merge=get_args(Merge).index(merge),
        claim=claim,
        schedule=get_args(Schedule).index(schedule),
        chunk=chunk,
        queued=aligned_zeros(1),
        overflow=overflow,
    )
    return Prepared(
        team.bind(search, state, Answer(state.distances)),
        counters=lambda: {"duplicates": int(state.queued[0] - np.sum(state.distances != UNREACHED))},
    )
