"""Implementation 1: F and F_next are arrays of flags, and every level scans all N of F.

A vertex lies in one worker's chunks, so `explored` needs no atomics. Workers may race to set a flag of
F_next, but all write 1. The barriers, which sleep as the author's do, fence off the serial update.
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
)

from .application import Application, Chunk, Value, new_application, prepared
from .model import UPDATE


class Bitmap(NamedTuple):
    application: Application
    frontiers: Array  # F is row level % 2, and F_next the other
    chunk: int


@helper
def explore_frontier(worker: Worker, state: Bitmap, level: int) -> tuple[int, int]:
    """The map. Returns the occurrences of x, and the children flagged."""
    application, frontier, following = (
        state.application,
        state.frontiers[level & 1],
        state.frontiers[~level & 1],
    )
    occurrences = vertices = edges = 0
    for start in range(worker.me * state.chunk, len(frontier), worker.size * state.chunk):
        for vertex in range(start, min(start + state.chunk, len(frontier))):
            if worker.peek(frontier, vertex) and not worker.peek(application.explored, vertex):
                worker.poke(application.explored, vertex, 1)
                occurrences += application.explore(worker, vertex, level)
                vertices += 1
                for edge in worker.edges(application.graph, vertex):
                    worker.poke(following, worker.follow(application.graph, edge), 1)
                    edges += 1
    worker.end_level(level, vertices, edges)
    return occurrences, edges


@kernel
def search(worker: Worker, state: Bitmap, root: int) -> None:
    """A search leaves both rows of flags clear, ready for the next."""
    state.application.reset_share(worker)
    if worker.me == 0:
        state.frontiers[0, root] = 1
    flagged, level, occurrences = 1, 0, 0
    while flagged:
        worker.sleeping_barrier_sum(0, 0)
        worker.begin_level(level)
        found, children = explore_frontier(worker, state, level)
        occurrences += found
        flagged = worker.sleeping_barrier_sum(children, 0)[0]
        if worker.me == 0:
            began = worker.now()
            worker.fill(state.frontiers[level & 1], 0)
            worker.note(level, UPDATE, worker.now() - began)
        level += 1
    state.application.reduce(worker, occurrences)


@prepared_algorithm(answers="levels")
def lusiani_bitmap(graph: Graph, team: Team, *, x: Value = 0, chunk: Chunk = 32) -> Prepared:
    application = new_application(graph, x)
    state = Bitmap(application, aligned_zeros((2, graph.num_vertices), np.uint8), chunk)
    return prepared(application, team.bind(search, state, Answer(application.levels)))
