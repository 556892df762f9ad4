"""Algorithm 1. F and F_next are lists that may hold a vertex more than once; `explored` sorts that out."""

from typing import NamedTuple

import numpy as np

from harness import Graph
from harness.plugin import Answer, Array, Prepared, Team, Worker, kernel, prepared_algorithm, rows_apart

from .application import Application, Value, new_application, prepared


class Serial(NamedTuple):
    application: Application
    frontiers: Array  # F is row level % 2, and F_next the other


@kernel
def search(worker: Worker, state: Serial, root: int) -> None:
    application = state.application
    application.reset_share(worker)
    state.frontiers[0, 0] = root
    size, level, occurrences = 1, 0, 0
    while size:
        worker.begin_level(level)
        frontier, following = state.frontiers[level & 1], state.frontiers[~level & 1]
        vertices = pushed = 0
        for position in range(size):
            vertex = worker.peek(frontier, position)
            if not worker.peek(application.explored, vertex):
                worker.poke(application.explored, vertex, 1)
                occurrences += application.explore(worker, vertex, level)
                vertices += 1
                for edge in worker.edges(application.graph, vertex):
                    worker.poke(following, pushed, worker.follow(application.graph, edge))
                    pushed += 1
        worker.end_level(level, vertices, pushed)
        size, level = pushed, level + 1
    application.reduce(worker, occurrences)


@prepared_algorithm(answers="levels", parallel=False)
def lusiani_serial(graph: Graph, team: Team, *, x: Value = 0) -> Prepared:
    application = new_application(graph, x)
    state = Serial(application, rows_apart(2, len(graph.targets), np.uint32))
    return prepared(application, team.bind(search, state, Answer(application.levels)))
