"""Implementation 2: each worker pushes children to a list of its own, and one joins the lists into F.

Federico Lusiani, "Parallelized Breadth-First-Search on Graphs: implementations and benchmarking". Course
project report, Università di Pisa, 2021.

F may hold a vertex more than once. An atomic exchange on `explored` gives it to one worker, when it is
processed and not when it is pushed. The update runs while all others sleep, and waking them releases its
writes.
"""

from typing import NamedTuple

import numpy as np

from harness import Graph
from harness.plugin import (
    LINE_WORDS,
    Array,
    Prepared,
    Team,
    Worker,
    aligned_zeros,
    helper,
    kernel,
    prepared_algorithm,
    rows_apart,
    span,
)

from .application import Application, Chunk, Value, answer_of, new_application, prepared
from .model import UPDATE
from .threads import Threads, new_threads

# The author's threads keep their vectors in one vector, so the ends of neighbouring lists share a cache line.
_VECTOR_WORDS = 3
# They grow, and ours cannot. Together ours have room for all arcs so many times, and share one for the rest.
ROOM_FOR_ARCS = 4


class Lists(NamedTuple):
    application: Application
    threads: Threads
    explored: Array
    frontier: Array
    size: Array  # of F
    lists: Array  # each worker's F_next
    ends: Array  # of each list, in column 0
    overflow: Array  # the children of vertices for which a list had no room
    overflow_end: Array


@helper
def explore_frontier(worker: Worker, state: Lists, size: int, level: int) -> None:
    """The map, lines 5 to 11 of Algorithm 1. The exchange is lines 6 and 7 in one atomic step."""
    application, threads = state.application, state.threads
    own, end = state.lists[worker.me], state.ends[worker.me]
    vertices = spilled = 0
    start, stop = threads.chunk_after(worker, -1, size)
    while start < stop:
        for vertex in span(state.frontier, start, stop):
            if not worker.exchange(state.explored, vertex, 1):
                threads.add_count(worker, application.explore(vertex, level))
                vertices += 1
                before, children = end[0], len(application.children(vertex))
                if before + children > len(own):
                    place = worker.fetch_add(state.overflow_end, 0, children)
                    spilled += application.append_children(vertex, state.overflow, place) - place
                    continue
                after = application.append_children(vertex, own, before)
                if after > before:  # only a push writes to the shared cache line
                    end[0] = after
        start, stop = threads.chunk_after(worker, start, size)
    worker.fetch_add(application.occurrences, 0, threads.take_count(worker))
    worker.end_level(level, vertices, end[0] + spilled)


@helper
def join_lists(worker: Worker, state: Lists) -> None:
    """The reduce, which is the update of lines 12 and 13."""
    size = 0
    for other in range(worker.size):
        length = state.ends[other, 0]
        worker.copy(state.lists[other], length, state.frontier, size)
        state.ends[other, 0] = 0
        size += length
    worker.copy(state.overflow, state.overflow_end[0], state.frontier, size)
    state.size[0], state.overflow_end[0] = size + state.overflow_end[0], 0


@kernel(wraparound=False)
def search(worker: Worker, state: Lists, root: int) -> None:
    if worker.me == 0:
        for vertex in range(len(state.explored)):  # assigning to a C++ atomic is an exchange
            worker.exchange(state.explored, vertex, 0)
        if state.threads.is_parallel_for:  # whose lists start empty, and grow into fresh memory
            worker.reallocate(state.lists)
            worker.reallocate(state.overflow)
        state.frontier[0], state.size[0], state.application.occurrences[0] = root, 1, 0
    state.threads.start(worker)
    level = 0
    while state.size[0]:  # line 4
        worker.begin_level(level)
        explore_frontier(worker, state, state.size[0], level)
        if state.threads.arrive(worker, level):
            began = worker.now()
            join_lists(worker, state)
            worker.note(level, UPDATE, worker.now() - began)
            state.threads.release(worker, level)
        level += 1


def prepare_lists(graph: Graph, team: Team, x: int, threads: Threads) -> Prepared:
    application, arcs = new_application(graph, x), len(graph.targets)  # each arc is pushed at most once
    explored, frontier = aligned_zeros(graph.num_vertices, np.uint8), aligned_zeros(arcs + 1, np.uint32)
    ends = aligned_zeros((team.size, LINE_WORDS if threads.is_parallel_for else _VECTOR_WORDS))
    state = Lists(
        application,
        threads,
        explored,
        frontier,
        aligned_zeros(1),
        rows_apart(team.size, min(arcs, ROOM_FOR_ARCS * arcs // team.size), np.uint32),
        ends,
        aligned_zeros(arcs + 1, np.uint32),
        aligned_zeros(1),
    )
    return prepared(application, team.bind(search, state, answer_of(application, lambda: explored)))


@prepared_algorithm(answers="levels")
def lusiani_lists(graph: Graph, team: Team, *, x: Value = 0, chunk: Chunk = 32) -> Prepared:
    return prepare_lists(graph, team, x, new_threads(team.size, False, chunk))
