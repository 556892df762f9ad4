"""What all five searches compute: the levels, and how many reached vertices have the value x."""

from collections.abc import Callable
from typing import Annotated, NamedTuple

import numpy as np

from harness import Graph
from harness.plugin import (
    UNREACHED,
    Answer,
    Array,
    Between,
    Csr,
    Prepared,
    Worker,
    aligned_zeros,
    outgoing,
    random_integers,
    with_methods,
)

from . import model

Value = Annotated[int, Between(-(2**31), 2**31 - 1)]
Chunk = Annotated[int, Between(1, 2**31 - 1)]
_VALUES = 11


@with_methods
class Application(NamedTuple):
    graph: Csr
    values: Array
    x: int
    explored: Array
    levels: Array
    occurrences: Array  # one number

    def reset_share(self, worker: Worker) -> None:
        worker.fill_share(self.explored, 0)
        worker.fill_share(self.levels, UNREACHED)

    def explore(self, worker: Worker, vertex: int, level: int) -> int:
        """Returns 1 if the vertex holds x."""
        worker.poke(self.levels, vertex, level)
        return int(worker.peek(self.values, vertex) == self.x)

    def reduce(self, worker: Worker, occurrences: int) -> None:
        total = worker.barrier_sum(occurrences, 0)[0]
        if worker.me == 0:
            self.occurrences[0] = total


def new_application(graph: Graph, x: int) -> Application:
    vertices, values = graph.num_vertices, graph.values
    if values is None:
        values = random_integers("values", vertices, _VALUES)
    explored, levels = aligned_zeros(vertices, np.uint8), aligned_zeros(vertices, np.int32)
    return Application(outgoing(graph), values.astype(np.int32), x, explored, levels, aligned_zeros(1))


def prepared(application: Application, search: Callable[[int], Answer]) -> Prepared:
    def verify(reached: Array) -> str | None:
        counted, right = (
            application.occurrences[0],
            np.count_nonzero(application.values[reached] == application.x),
        )
        return (
            None if counted == right else f"{right} vertices hold {application.x}, but {counted} were counted"
        )

    return Prepared(
        search,
        counters=lambda: {"occurrences": int(application.occurrences[0])},
        verify=verify,
        notes=model.NOTES,
        explain=model.explain,
    )
