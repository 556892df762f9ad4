"""A graph as the list of edges that other libraries are built from."""

import numpy as np

from harness import Graph
from harness.plugin import Array


def edge_rows(graph: Graph) -> Array:
    """Rows of two indices. An undirected edge has one row."""
    sources = np.repeat(np.arange(graph.num_vertices, dtype=np.int32), np.diff(graph.offsets))
    return np.column_stack([sources, graph.targets])[graph.directed | (sources < graph.targets)]
