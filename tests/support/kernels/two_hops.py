"""A search that takes two hops a round. A vertex's level may be lowered after it was first set."""

from typing import NamedTuple

import numpy as np

from harness.plugin import Answer, Csr, Prepared, helper, kernel, outgoing, peek, prepared_algorithm


class State(NamedTuple):
    graph: Csr
    levels: np.ndarray
    queue: np.ndarray
    chunk: int


@helper
def lower(worker, levels, vertex, level):
    old = peek(levels, vertex)
    while old < 0 or level < old:
        if worker.compare_and_swap(levels, vertex, old, level):
            return True
        old = worker.load(levels, vertex)
    return False


@kernel(wraparound=False)
def search(worker, state, root):
    graph, levels, queue, chunk = state
    worker.fill_share(levels, -1)
    worker.barrier()
    if worker.me == 0:
        levels[root], queue[0] = 0, root
    worker.barrier()
    head, tail, level = 0, 1, 0
    while head < tail:
        worker.begin_level(level // 2)
        found = vertices = 0
        start = head + worker.claim(chunk)
        while start < tail:
            for vertex in queue[start : min(start + chunk, tail)]:
                vertices += 1
                if peek(levels, vertex) < level:  # it was lowered, and expanded then
                    continue
                for near in graph.row(vertex):
                    if lower(worker, levels, near, level + 1):
                        for far in graph.row(near):
                            if lower(worker, levels, far, level + 2):
                                queue[tail + worker.reserve(1)] = far
                                found += 1
            start = head + worker.claim(chunk)
        worker.end_level(level // 2, vertices, 0)
        head, tail, level = tail, tail + worker.barrier_sum(found, 0)[0], level + 2


@prepared_algorithm(answers="levels")
def two_hops(graph, team, chunk=4):
    levels, queue = np.empty(graph.num_vertices, np.int32), np.empty(team.size * graph.num_vertices, np.int32)
    return Prepared(team.bind(search, State(outgoing(graph), levels, queue, chunk), Answer(levels)))
