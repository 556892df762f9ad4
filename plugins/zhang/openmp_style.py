"""Zhang's BFS: threads gather the next level in local lists, then copy them over the one shared list.

Zhanrui Zhang, "Parallel Breadth First Search with OpenMP". Student lab report, ShanghaiTech University,
year not confirmed.

This file has the design that the paper adopts. The alternatives that it rejects are in `rejected.py`.
"""

from typing import Annotated, NamedTuple

import numpy as np

from harness import Graph, InputError
from harness.plugin import (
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
    peek,
    poke,
    prepared_algorithm,
    rows_apart,
    span,
)
from harness.plugin.runtimes import openmp_barrier, openmp_region

from . import rejected
from .overflow import NoOverflow, Overflow, new_overflow


class OpenMp(NamedTuple):
    graph: Csr
    distances: Array
    shared: Array  # the frontier
    local: Array  # a list for each thread
    chunk: int
    queued: Array  # one number: the sizes of all frontiers, added up
    overflow: Overflow | NoOverflow


@helper
def next_chunk(worker: Worker, state: OpenMp, size: int) -> tuple[int, int]:
    """Section 2.3: OpenMP's `schedule(dynamic, chunk)` over a frontier of `size` vertices."""
    start = worker.claim(state.chunk)
    return start, min(start + state.chunk, size)


@helper
def gather(worker: Worker, state: OpenMp, size: int, level: int) -> int:
    """Section 2.1: puts unvisited neighbours in this thread's local list, and returns its length."""
    graph, distances, local = state.graph, state.distances, state.local[worker.me]
    length = vertices = edges = 0
    start, stop = next_chunk(worker, state, size)
    while start < stop:
        vertices += stop - start
        for vertex in span(state.shared, start, stop):
            edges += graph.degree(vertex)
            for neighbour in graph.row(vertex):
                # No compare-and-swap: threads that race write the same distance, and each queues the vertex.
                if peek(distances, neighbour) == UNREACHED:
                    if state.overflow.is_full(length):
                        length += state.overflow.claim(worker, distances, neighbour, level + 1)
                        continue
                    poke(distances, neighbour, level + 1)
                    local[length] = neighbour
                    length += 1
        start, stop = next_chunk(worker, state, size)
    worker.end_level(level, vertices, edges)
    return length


@kernel(wraparound=False)
def search(worker: Worker, state: OpenMp, root: int) -> None:
    worker.fill_share(state.distances, UNREACHED)
    worker.barrier()
    if worker.me == 0:
        state.distances[root], state.shared[0] = 0, root
    size, level, queued = 1, 0, 0
    while size:
        worker.barrier()  # the shared list is complete before anyone reads it
        openmp_region(worker)
        worker.begin_level(level)
        length, spilled = state.overflow.split(gather(worker, state, size, level))
        queued, level = queued + size, level + 1
        # All have read the shared list before anyone overwrites it.
        size, spilled = worker.barrier_sum(length, spilled)
        openmp_barrier(worker)
        start = worker.reserve(length)  # section 2.2: a fetch-and-add gives each local list its place
        worker.copy(state.local[worker.me], length, state.shared, start)
        size = state.overflow.append_to(worker, state.shared, size, spilled)
    if worker.me == 0:
        state.queued[0] = queued


@prepared_algorithm(answers="levels")
def openmp_style(
    graph: Graph,
    team: Team,
    *,
    merge: rejected.Merge = "atomic",
    compare_and_swap: bool = False,
    schedule: rejected.Schedule = "dynamic",
    chunk: Annotated[int, Between(1, 2**31 - 1)] = 4,
    read_first: bool = True,
) -> Prepared:
    if not (read_first or compare_and_swap):
        raise InputError("algorithm.read_first=false needs algorithm.compare_and_swap=true")
    if merge != "atomic" or compare_and_swap or schedule != "dynamic":
        swap = rejected.READ_AND_SWAP if read_first else rejected.SWAP
        return rejected.prepare(
            graph, team, merge, swap if compare_and_swap else rejected.WRITE, schedule, chunk
        )
    # A thread sees its own writes, so it queues a vertex at most once. But every thread may queue it.
    overflow, most = new_overflow(graph.num_vertices, team.size)
    state = OpenMp(
        outgoing(graph),
        distances=aligned_zeros(graph.num_vertices, np.int32),
        shared=aligned_zeros(most, np.uint32),
        local=rows_apart(team.size, overflow.room, np.uint32),
        chunk=chunk,
        queued=aligned_zeros(1),
        overflow=overflow,
    )
    return Prepared(
        team.bind(search, state, Answer(state.distances)),
        counters=lambda: {"duplicates": int(state.queued[0] - np.sum(state.distances != UNREACHED))},
    )
