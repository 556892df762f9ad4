"""Zhang's BFS: threads gather the next level in local lists, then copy them over the one shared list.

Distances are written without compare-and-swap. Threads that race for a vertex write the same distance,
and each queues it. A thread sees its own writes, so a local list holds at most N vertices and the shared
one N for each thread. One barrier ends the gathering, which reads the shared list, and another the copying.

The design that section 2.1 rejects has no local lists. Every push takes a lock, and goes straight into a
second shared list. The two lists change places at the one barrier that ends the level.
"""

from typing import Annotated, Any, Literal, NamedTuple

import numpy as np

from harness import Graph
from harness.plugin import (
    LINE_WORDS,
    UNREACHED,
    Answer,
    Array,
    Between,
    Csr,
    Prepared,
    Team,
    Worker,
    aligned_zeros,
    helper,
    kernel,
    outgoing,
    prepared_algorithm,
    rows_apart,
)

MERGES = ("atomic", "lock", "ordered", "prefix_sum", "locked_push")
ATOMIC, LOCKED, ORDERED, PREFIX_SUM, LOCKED_PUSH = range(len(MERGES))

GUARD, LENGTH = range(2)  # the lock, or whose turn it is; and each shared list's length so far
QUEUED = LINE_WORDS  # over the whole search


class OpenMp(NamedTuple):
    graph: Csr
    distances: Array
    shared: Array  # one list, or with LOCKED_PUSH two
    local: Array  # a list for each thread
    lengths: Array  # of each local list, in column 0
    words: Array
    merge: int
    with_cas: bool
    chunk: int  # 0 for the static schedule


@helper
def next_chunk(worker: Worker, state: OpenMp, size: int, is_first: bool) -> tuple[int, int]:
    if not state.chunk:
        return worker.share(size) if is_first else (size, size)
    start = worker.claim(state.chunk)
    return start, min(start + state.chunk, size)


@helper
def push_under_lock(worker: Worker, state: OpenMp, level: int, vertex: int) -> None:
    words, following = state.words, ~level & 1
    worker.lock(words, GUARD)
    worker.poke(state.shared[following], words[LENGTH + following], vertex)
    words[LENGTH + following] += 1
    worker.unlock(words, GUARD)


@helper
def gather(worker: Worker, state: OpenMp, size: int, level: int) -> int:
    """Section 2.1. Returns how many vertices this thread has queued."""
    graph, distances, local = state.graph, state.distances, state.local[worker.me]
    frontier = state.shared[level % len(state.shared)]
    length = vertices = edges = 0
    start, stop = next_chunk(worker, state, size, True)
    while start < stop:
        vertices += stop - start
        for position in range(start, stop):
            leaving = worker.edges(graph, worker.peek(frontier, position))
            edges += len(leaving)
            for edge in leaving:
                neighbour = worker.follow(graph, edge)
                if worker.peek(distances, neighbour) != UNREACHED:
                    continue
                if not state.with_cas:
                    worker.poke(distances, neighbour, level + 1)
                elif not worker.compare_and_swap(distances, neighbour, UNREACHED, level + 1):
                    continue
                if state.merge == LOCKED_PUSH:
                    push_under_lock(worker, state, level, neighbour)
                else:
                    worker.poke(local, length, neighbour)
                length += 1
        start, stop = next_chunk(worker, state, size, False)
    worker.end_level(level, vertices, edges)
    return length


@helper
def merge(worker: Worker, state: OpenMp, length: int, size: int) -> None:
    """Section 2.2. The lock, or the turn, is held for the whole copy; the other two ways copy at once."""
    words, is_guarded = state.words, state.merge in (LOCKED, ORDERED)
    start = 0
    if state.merge == ATOMIC:
        start = worker.reserve(length)
    elif state.merge == PREFIX_SUM:
        for other in range(worker.me):
            start += worker.peek(state.lengths[other], 0)
    elif state.merge == LOCKED:
        worker.lock(words, GUARD)
    else:
        spins = 0
        while worker.load(words, GUARD) != worker.me:
            spins = worker.relax(spins)
    if is_guarded:
        start = words[LENGTH]
        words[LENGTH] = start + length if start + length < size else 0  # ready for the next level
    worker.copy(state.local[worker.me], length, state.shared[0], start)
    if is_guarded:
        worker.store(words, GUARD, 0 if state.merge == LOCKED else (worker.me + 1) % worker.size)


@kernel
def search(worker: Worker, state: OpenMp, root: int) -> None:
    worker.fill_share(state.distances, UNREACHED)
    worker.barrier()
    if worker.me == 0:
        state.distances[root], state.shared[0, 0] = 0, root
    size, level, queued = 1, 0, 0
    while size:
        if state.merge != LOCKED_PUSH or not level:
            worker.barrier()
        elif worker.me == 0:  # nobody pushes to the list that is being read
            state.words[LENGTH + (level & 1)] = 0
        worker.begin_level(level)
        length = gather(worker, state, size, level)
        if state.merge == PREFIX_SUM:
            worker.poke(state.lengths[worker.me], 0, length)
        queued, level = queued + size, level + 1
        size = worker.barrier_sum(length, 0)[0]
        if state.merge != LOCKED_PUSH:
            merge(worker, state, length, size)
    if worker.me == 0:
        state.words[QUEUED] = queued


@prepared_algorithm(answers="levels")
def openmp_style(
    graph: Graph,
    team: Team,
    *,
    merge: Literal["atomic", "lock", "ordered", "prefix_sum", "locked_push"] = "atomic",
    compare_and_swap: bool = False,
    schedule: Literal["dynamic", "static"] = "dynamic",
    chunk: Annotated[int, Between(1, 2**31 - 1)] = 4,
) -> Prepared:
    vertices = graph.num_vertices
    state = OpenMp(
        outgoing(graph),
        distances=aligned_zeros(vertices, np.int32),
        shared=aligned_zeros((1 + (merge == "locked_push"), team.size * vertices), np.uint32),
        local=rows_apart(team.size, vertices, np.uint32),
        lengths=rows_apart(team.size, 1),
        words=aligned_zeros(2 * LINE_WORDS),
        merge=MERGES.index(merge),
        with_cas=compare_and_swap,
        chunk=chunk if schedule == "dynamic" else 0,
    )

    def counters() -> dict[str, Any]:
        return {"duplicates": int(state.words[QUEUED] - np.count_nonzero(state.distances != UNREACHED))}

    return Prepared(team.bind(search, state, Answer(state.distances)), counters)
