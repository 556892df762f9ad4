"""The three Cell programs, as plugins."""

from typing import Annotated, Any

import numpy as np

from harness import Graph
from harness.plugin import Answer, Between, Cell, Prepared, Program, prepared_algorithm

from . import naive, partitioned, subgraph
from .layout import Plan, install


@prepared_algorithm(answers="levels", engine="cell")
def cell_subgraph(
    graph: Graph,
    cell: Cell,
    *,
    least_share: Annotated[int, Between(0)] = 64,
    double_buffering: bool = True,
    first_neighbour: bool = False,
) -> Prepared:
    # With the shortcut an SPE may queue a vertex once for every arc to it.
    capacity = max(graph.num_vertices, len(graph.targets) * first_neighbour)
    return _load(graph, cell, subgraph, capacity, double_buffering, first_neighbour, least_share)


@prepared_algorithm(answers="levels", engine="cell")
def cell_naive(graph: Graph, cell: Cell, *, double_buffering: bool = True) -> Prepared:
    return _load(graph, cell, naive, graph.num_vertices, double_buffering)


@prepared_algorithm(answers="levels", engine="cell")
def cell_partitioned(graph: Graph, cell: Cell, *, double_buffering: bool = True) -> Prepared:
    return _load(graph, cell, partitioned, graph.num_vertices // cell.size + 1, double_buffering)


def _load(graph: Graph, cell: Cell, module: Any, *settings: Any) -> Prepared:
    plan = Plan(graph.num_vertices, len(graph.targets), cell.size, *settings)
    program = Program(module.on_ppe, module.on_spe, plan, plan.memory_bytes, install)
    run = cell.load(program, (graph.offsets, graph.targets))

    def counters() -> dict[str, Any]:
        counted = cell.counters()
        edges = counted.pop("worker_edges", np.zeros(cell.size, np.int64))
        return counted | {
            "worker_edges": edges,
            "imbalance": edges.max() / edges.mean() if edges.any() else 1.0,
        }

    return Prepared(lambda root: Answer(run(root)), counters)
