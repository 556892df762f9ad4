"""Both implementations on numba's parallel-for with reduction, where the paper has FastFlow's.

Each iteration of a `prange` is one worker's share of a level, and the end of the loop is the barrier.
Without a chunk size each worker gets one block, as with FastFlow's computed default.
"""

import functools
import threading
from collections.abc import Callable

import numba
import numpy as np
from numba import prange

from harness import Graph
from harness.plugin import (
    UNREACHED,
    Answer,
    Array,
    Prepared,
    Team,
    aligned_zeros,
    compiled,
    exchange,
    peek,
    poke,
    prepared_algorithm,
)

from .application import Application, Chunk, Value, new_application, prepared
from .lists import new_lists

# Only `prange` is parallel: numba would otherwise also share out the serial update's array assignments.
_OTHER_TRANSFORMS = ("comprehension", "reduction", "inplace_binop", "setitem", "numpy", "stencil", "fusion")
_parallel = functools.partial(
    compiled, parallel=numba.core.cpu.ParallelOptions(dict.fromkeys(_OTHER_TRANSFORMS, False))
)

# numba's fallback thread pool aborts the process if two threads enter it at once.
_pool_lock = threading.Lock()


@_parallel
def _search_flags(application: Application, flags: Array, workers: int, chunk: int, root: int) -> int:
    (offsets, targets), values, x, explored, levels, _ = application
    vertices = len(levels)
    step = chunk or -(-vertices // workers)
    flags[0, root] = 1
    flagged, level, total = 1, 0, 0
    while flagged:
        frontier, following = flags[level & 1], flags[~level & 1]
        occurrences = children = 0
        for me in prange(workers):
            for start in range(np.int64(me) * step, vertices, workers * step):
                for vertex in range(start, min(start + step, vertices)):
                    if peek(frontier, vertex) and not explored[vertex]:
                        explored[vertex], levels[vertex] = 1, level
                        occurrences += values[vertex] == x
                        children += offsets[vertex + 1] - offsets[vertex]
                        for edge in range(offsets[vertex], offsets[vertex + 1]):
                            poke(following, peek(targets, edge), 1)
        frontier.fill(0)
        flagged, level, total = children, level + 1, total + occurrences
    return total


@_parallel
def _search_lists(
    application: Application, frontier: Array, lists: Array, lengths: Array, chunk: int, root: int
) -> int:
    (offsets, targets), values, x, explored, levels, _ = application
    workers = len(lists)
    frontier[0] = root
    size, level, total = 1, 0, 0
    while size:
        step, occurrences = chunk or -(-size // workers), 0
        for me in prange(workers):
            own, pushed = lists[me], 0
            for start in range(np.int64(me) * step, size, workers * step):
                for position in range(start, min(start + step, size)):
                    vertex = peek(frontier, position)
                    if not exchange(explored, vertex, 1):
                        levels[vertex] = level
                        occurrences += values[vertex] == x
                        for edge in range(offsets[vertex], offsets[vertex + 1]):
                            poke(own, pushed, peek(targets, edge))
                            pushed += 1
            lengths[me, 0] = pushed
        size, level, total = _joined(lists, lengths, frontier), level + 1, total + occurrences
    return total


@compiled
def _joined(lists: Array, lengths: Array, frontier: Array) -> int:
    size = 0
    for me in range(len(lists)):
        part, own = frontier[size:], lists[me]
        for position in range(lengths[me, 0]):
            part[position] = own[position]
        size += lengths[me, 0]
    return size


def _on_numbas_threads(application: Application, workers: int, count: Callable[[int], int]) -> Prepared:
    def search(root: int) -> Answer:
        with _pool_lock:
            before = numba.get_num_threads()
            numba.set_num_threads(min(workers, numba.config.NUMBA_NUM_THREADS))
            try:
                application.explored.fill(0)
                application.levels.fill(UNREACHED)
                application.occurrences[0] = count(root)
            finally:
                numba.set_num_threads(before)
        return Answer(application.levels)

    return prepared(application, search)


@prepared_algorithm(answers="levels", engine="own")
def lusiani_bitmap_prange(graph: Graph, team: Team, *, x: Value = 0, chunk: Chunk | None = None) -> Prepared:
    application, flags = new_application(graph, x), aligned_zeros((2, graph.num_vertices), np.uint8)
    count = functools.partial(_search_flags, application, flags, team.size, chunk or 0)
    return _on_numbas_threads(application, team.size, count)


@prepared_algorithm(answers="levels", engine="own")
def lusiani_lists_prange(graph: Graph, team: Team, *, x: Value = 0, chunk: Chunk | None = None) -> Prepared:
    state = new_lists(graph, team.size, x, chunk or 0)
    return _on_numbas_threads(state.application, team.size, functools.partial(_search_lists, *state))
