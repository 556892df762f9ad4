"""Implementation 1: F and F_next are arrays of flags, and every level scans all N of F.

A vertex lies in one worker's chunks, so `explored` needs no atomics. Workers may race to set a flag of
F_next, but all write 1. The update runs while all others sleep, and `threads` publishes it.
"""

from typing import NamedTuple

import numpy as np

from harness import Graph
from harness.plugin import Array, Prepared, Team, Worker, aligned_zeros, helper, kernel, prepared_algorithm

from .application import Application, Chunk, Value, answer_of, new_application, prepared
from .model import UPDATE
from .threads import Threads, new_threads

CHILDREN_ADDED, IS_OVER = range(2)


class Bitmap(NamedTuple):
    application: Application
    threads: Threads
    explored: Array
    frontiers: Array  # F is row level % 2, and F_next the other
    words: Array


@helper
def explore_frontier(worker: Worker, state: Bitmap, level: int) -> None:
    """The map. The author's parallel-for sets CHILDREN_ADDED for every child; his threads look first."""
    application, threads, explored, frontiers, words = state
    frontier, following = frontiers[level & 1], frontiers[~level & 1]
    vertices = edges = 0
    start, stop = threads.chunk_after(worker, -1, len(frontier))
    while start < stop:
        for vertex in range(start, stop):
            if worker.peek(frontier, vertex) and not worker.peek(explored, vertex):
                worker.poke(explored, vertex, 1)
                threads.add_count(worker, application.explore(worker, vertex, level))
                vertices += 1
                for child in application.children(worker, vertex):
                    worker.poke(following, worker.follow(application.nodes, child), 1)
                    if threads.is_parallel_for or not worker.peek(words, CHILDREN_ADDED):
                        worker.poke(words, CHILDREN_ADDED, 1)
                    edges += 1
        start, stop = threads.chunk_after(worker, start, len(frontier))
    worker.fetch_add(application.occurrences, 0, threads.take_count(worker))
    worker.end_level(level, vertices, edges)


@kernel
def search(worker: Worker, state: Bitmap, root: int) -> None:
    if worker.me == 0:  # the author's vectors are made, and so cleared, by one thread
        worker.fill(state.explored, 0)
        worker.fill(state.frontiers[0], 0)
        worker.fill(state.frontiers[1], 0)
        state.frontiers[0, root] = 1
        state.words[CHILDREN_ADDED] = state.words[IS_OVER] = state.application.occurrences[0] = 0
    state.threads.start(worker)
    level = 0
    while not worker.peek(state.words, IS_OVER):
        worker.begin_level(level)
        explore_frontier(worker, state, level)
        if state.threads.arrive(worker, level):
            began = worker.now()
            if worker.peek(state.words, CHILDREN_ADDED):
                worker.poke(state.words, CHILDREN_ADDED, 0)
                worker.fill(state.frontiers[level & 1], 0)
            else:
                worker.poke(state.words, IS_OVER, 1)
            worker.note(level, UPDATE, worker.now() - began)
            state.threads.release(worker, level)
        level += 1


def prepare_bitmap(graph: Graph, team: Team, x: int, threads: Threads) -> Prepared:
    application, vertices = new_application(graph, x), graph.num_vertices
    explored, frontiers = aligned_zeros(vertices, np.uint8), aligned_zeros((2, vertices), np.uint8)
    state = Bitmap(application, threads, explored, frontiers, aligned_zeros(2))
    return prepared(application, team.bind(search, state, answer_of(application, lambda: explored)))


@prepared_algorithm(answers="levels")
def lusiani_bitmap(graph: Graph, team: Team, *, x: Value = 0, chunk: Chunk = 32) -> Prepared:
    return prepare_bitmap(graph, team, x, new_threads(team.size, False, chunk))
