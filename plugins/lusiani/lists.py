"""Implementation 2: each worker pushes children to a list of its own, and one joins the lists into F.

F may hold a vertex more than once. An atomic exchange on `explored` gives it to one worker, when it is
processed and not when it is pushed. The barriers, which sleep, fence off the serial update.
"""

from typing import NamedTuple

import numpy as np

from harness import Graph
from harness.plugin import (
    Answer,
    Array,
    Prepared,
    Team,
    Worker,
    aligned_zeros,
    helper,
    kernel,
    prepared_algorithm,
    rows_apart,
)

from .application import Application, Chunk, Value, new_application, prepared
from .model import UPDATE


class Lists(NamedTuple):
    application: Application
    frontier: Array
    lists: Array  # each worker's F_next
    lengths: Array  # of each list, in column 0
    chunk: int


@helper
def explore_frontier(worker: Worker, state: Lists, size: int, level: int) -> tuple[int, int]:
    """The map. Returns the occurrences of x, and the children pushed."""
    application, own = state.application, state.lists[worker.me]
    occurrences = vertices = pushed = 0
    for start in range(worker.me * state.chunk, size, worker.size * state.chunk):
        for position in range(start, min(start + state.chunk, size)):
            vertex = worker.peek(state.frontier, position)
            if not worker.exchange(application.explored, vertex, 1):
                occurrences += application.explore(worker, vertex, level)
                vertices += 1
                for edge in worker.edges(application.graph, vertex):
                    worker.poke(own, pushed, worker.follow(application.graph, edge))
                    pushed += 1
    worker.poke(state.lengths[worker.me], 0, pushed)
    worker.end_level(level, vertices, pushed)
    return occurrences, pushed


@helper
def join_lists(worker: Worker, state: Lists) -> None:
    """The reduce."""
    size = 0
    for other in range(worker.size):
        length = worker.peek(state.lengths[other], 0)
        worker.copy(state.lists[other], length, state.frontier, size)
        size += length


@kernel
def search(worker: Worker, state: Lists, root: int) -> None:
    state.application.reset_share(worker)
    if worker.me == 0:
        state.frontier[0] = root
    size, level, occurrences = 1, 0, 0
    while size:
        worker.sleeping_barrier_sum(0, 0)
        worker.begin_level(level)
        found, pushed = explore_frontier(worker, state, size, level)
        occurrences += found
        size = worker.sleeping_barrier_sum(pushed, 0)[0]
        if worker.me == 0:
            began = worker.now()
            join_lists(worker, state)
            worker.note(level, UPDATE, worker.now() - began)
        level += 1
    state.application.reduce(worker, occurrences)


def new_lists(graph: Graph, workers: int, x: int, chunk: int) -> Lists:
    arcs = len(graph.targets)  # each is pushed at most once
    frontier, lists = aligned_zeros(arcs + 1, np.uint32), rows_apart(workers, arcs, np.uint32)
    return Lists(new_application(graph, x), frontier, lists, rows_apart(workers, 1), chunk)


@prepared_algorithm(answers="levels")
def lusiani_lists(graph: Graph, team: Team, *, x: Value = 0, chunk: Chunk = 32) -> Prepared:
    state = new_lists(graph, team.size, x, chunk)
    return prepared(state.application, team.bind(search, state, Answer(state.application.levels)))
