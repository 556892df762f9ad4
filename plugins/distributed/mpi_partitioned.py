"""Direction-optimizing BFS on a graph that is cut into one range of vertices for each rank.

Top-down, a rank sends the neighbours that it has not seen to their owners, all to all. Bottom-up, the ranks
share their visited bits, and each finds parents for its own vertices. A sum ends every level, and all ranks
choose the next direction from it by Beamer's rule.
"""

import itertools
import time
from collections import Counter
from typing import Annotated, Any

import numpy as np

from harness import Graph
from harness.plugin import (
    UNREACHED,
    Answer,
    Between,
    Prepared,
    RankTeam,
    Slice,
    SpreadSearch,
    complete,
    mpi,
    prepared_algorithm,
)

from . import steps
from .transpose import exchange, incoming

_COUNTERS = ("worker_edges", "top_down_bytes", "bottom_up_bytes", "control_bytes")


class PartitionedSearch:
    def __init__(self, comm: Any, part: Slice, alpha: int, beta: int) -> None:
        self._comm, self._part, self._alpha, self._beta = comm, part, alpha, beta
        self._words = -(-part.bounds // 64)  # a slice starts on a word of the bitmap
        self.levels = np.empty(part.size, np.int32)
        queue, seen = np.empty(part.size, np.int32), np.empty(self._words[-1], np.int64)
        self._local = steps.Local(part.first, part.rows, incoming(comm, part), self.levels, queue, seen)
        self._outbox = np.empty(part.total_vertices, np.int32)  # takes memory only as far as it is used
        self._counted: Counter[str] = Counter()

    def search(self, root: int, rows: list[tuple[int, int, int, int, int]]) -> Counter[str]:
        part, local = self._part, self._local
        self._counted = Counter(dict.fromkeys(_COUNTERS, 0))
        local.levels.fill(UNREACHED)
        local.seen.fill(0)
        arrivals = np.full(int(part.first <= root < part.first + part.size), root, np.int32)
        head = tail = previous = 0
        unexplored, is_bottom_up = part.total_arcs, False
        for level in itertools.count():
            head, (tail, arcs) = tail, steps.admit(local, arrivals, tail, level)
            totals = np.array([tail - head, arcs], np.int64)
            complete(self._comm.Iallreduce(mpi().IN_PLACE, totals))
            self._counted["control_bytes"] += totals.nbytes
            vertices, arcs = totals.tolist()
            if not vertices:
                break
            if is_bottom_up:
                is_bottom_up = vertices >= previous or vertices * self._beta > part.total_vertices
            else:
                is_bottom_up = vertices > previous and arcs * self._alpha > unexplored
            previous, unexplored, began = vertices, unexplored - arcs, time.time_ns()
            arrivals, read = self._bottom_up() if is_bottom_up else self._top_down(head, tail)
            rows.append((level, began, time.time_ns(), tail - head, read))
            self._counted["worker_edges"] += read
        return self._counted

    def _top_down(self, head: int, tail: int) -> tuple[Any, int]:
        bounds, counts = self._part.bounds, np.empty(self._comm.size, np.int64)
        read = steps.expand(self._local, head, tail, bounds, self._outbox, counts)
        self._counted["top_down_bytes"] += self._outbox.itemsize * int(counts.sum() - counts[self._comm.rank])
        self._counted["control_bytes"] += counts.nbytes - counts.itemsize
        return exchange(self._comm, self._outbox, counts, bounds[:-1]), read

    def _bottom_up(self) -> tuple[Any, int]:
        seen, shares = self._local.seen, np.diff(self._words)
        complete(self._comm.Iallgatherv(mpi().IN_PLACE, [seen, (shares, self._words[:-1])]))
        self._counted["bottom_up_bytes"] += seen.nbytes - seen.itemsize * int(shares[self._comm.rank])
        count, read = steps.find_children(self._local, self._outbox)
        return self._outbox[:count], read


@prepared_algorithm(answers="levels", engine="ranks")
def mpi_partitioned(
    graph: Graph,
    team: RankTeam,
    *,
    alpha: Annotated[int, Between(1)] = 15,
    beta: Annotated[int, Between(1)] = 18,
) -> Prepared:
    search = SpreadSearch(graph, team, PartitionedSearch, alpha, beta)

    def counters() -> dict[str, Any]:
        return {
            name: each if name == "worker_edges" else int(each.sum())
            for name, each in search.counters.items()
        }

    return Prepared(lambda root: Answer(search(root)), counters)
