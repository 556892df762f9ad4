"""A top-down search whose frontiers are bitmaps. A chunk is so many of their words."""

from typing import NamedTuple

import numpy as np

from harness.plugin import Answer, Csr, Prepared, kernel, outgoing, peek, poke, prepared_algorithm
from harness.plugin.bitmaps import lowest_bit, new_bitmaps


class State(NamedTuple):
    graph: Csr
    levels: np.ndarray
    bitmaps: np.ndarray
    chunk: int


@kernel(wraparound=False)
def search(worker, state, root):
    graph, levels, bitmaps, chunk = state
    worker.fill_share(levels, -1)
    worker.barrier()
    if worker.me == 0:
        levels[root], bitmaps[0, root >> 6] = 0, 1 << (root & 63)
    worker.barrier()
    level, size = 0, 1
    while size:
        frontier, following, found = bitmaps[level & 1], bitmaps[~level & 1], 0
        start = worker.claim(chunk)
        while start < len(frontier):
            for index in range(start, min(start + chunk, len(frontier))):
                word, frontier[index] = frontier[index], 0
                while word:
                    for target in graph.row(index * 64 + lowest_bit(word)):
                        vertex = np.int64(target)
                        if peek(levels, vertex) < 0:
                            poke(levels, vertex, level + 1)
                            worker.fetch_or(following, vertex >> 6, 1 << (vertex & 63))
                            found += 1
                    word &= word - 1
            start = worker.claim(chunk)
        level, size = level + 1, worker.barrier_sum(found, 0)[0]


@prepared_algorithm(answers="levels")
def bit_frontier(graph, team, chunk=1):
    levels, bitmaps = np.empty(graph.num_vertices, np.int32), new_bitmaps(2, graph.num_vertices)
    return Prepared(team.bind(search, State(outgoing(graph), levels, bitmaps, chunk), Answer(levels)))
