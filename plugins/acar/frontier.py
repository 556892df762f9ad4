"""The edge-weighted frontier of Figure 3: a range r1, a sequence of vertices, and a range r2.

A range is a stretch of `graph.targets`. Neither search needs to know the vertex that its edges leave.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from harness.plugin import Array, Csr, Worker, rows_apart, subroutine, with_methods

from .sequence import Sequences, concat, new_sequences, split_at

R1, R2 = 0, 2  # each is a low end, then a high end


@with_methods
class Frontiers(NamedTuple):
    """A frontier is a row number."""

    vertices: Sequences
    ranges: Array

    def begin(self, frontier: int) -> None:
        self.vertices.begin(frontier)
        for word in range(4):
            self.ranges[frontier, word] = 0

    def nb_edges(self, frontier: int) -> int:
        ends = self.ranges[frontier]
        return int(self.vertices.weight(frontier) + ends[R1 + 1] - ends[R1] + ends[R2 + 1] - ends[R2])

    def push_edges_of(self, worker: Worker, frontier: int, vertex: int) -> None:
        degree = worker.degree(self.vertices.graph, vertex)
        if degree:
            self.vertices.push(worker, frontier, vertex, degree)

    def merge(self, worker: Worker, frontier: int, other: int) -> None:
        """For frontiers that were only pushed to and merged, whose ranges are empty."""
        concat(worker, self.vertices, frontier, other)

    def iter_pop_nb(
        self, worker: Worker, frontier: int, nb: int, body: Callable[..., None], context: Any
    ) -> int:
        """Calls `body(worker, context, target)` for at most `nb` edges, and returns how many.

        The body may push to this same frontier.
        """
        ends = self.ranges[frontier]
        low, high, done = ends[R1], ends[R1 + 1], 0
        while done < nb:
            if low == high and self.vertices.weight(frontier):
                edges = self.vertices.pop(worker, frontier)[1]
                low, high = edges.start, edges.stop
            elif low == high:
                low, high = ends[R2], ends[R2 + 1]
                ends[R2] = high
                if low == high:
                    break
            stop = min(high, low + nb - done)
            for edge in range(low, stop):
                body(worker, context, worker.follow(self.vertices.graph, edge))
            low, done = stop, done + stop - low
        ends[R1], ends[R1 + 1] = low, high
        return done


@subroutine
def split(worker: Worker, frontiers: Frontiers, frontier: int, other: int) -> None:
    """Moves the smaller half of the edges to `other`, which must be empty."""
    ends, given = frontiers.ranges[frontier], frontiers.ranges[other]
    total = frontiers.nb_edges(frontier)
    half = total // 2
    for low in (R1, R2):
        if ends[low + 1] - ends[low] >= half:
            given[R1], given[R1 + 1] = ends[low + 1] - half, ends[low + 1]
            ends[low + 1] -= half
            return
    given[R2], given[R2 + 1] = ends[R2], ends[R2 + 1]
    wanted = total - half - (ends[R1 + 1] - ends[R1])
    median = split_at(worker, frontiers.vertices, frontier, wanted, other)
    edges = worker.edges(frontiers.vertices.graph, median)
    cut = edges.start + wanted - frontiers.vertices.weight(frontier)
    ends[R2], ends[R2 + 1] = edges.start, cut
    given[R1], given[R1 + 1] = cut, edges.stop


def new_frontiers(
    graph: Csr, count: int, workers: int, chunk_size: int, prefetches: bool = False
) -> Frontiers:
    return Frontiers(new_sequences(graph, count, workers, chunk_size, prefetches), rows_apart(count, 4))
