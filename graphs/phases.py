"""Acar et al.'s phases-x-d-y (Figure 7): a source, then layers of equal width."""

import numpy as np

from harness.graph.generator import Edges, Generator, edge_count, fan, joined
from harness.support.options import Positive


@Generator
def phases(*, vertices: Positive, layers: Positive, degree: Positive, hub: bool) -> Edges:
    """Vertex k links to k .. k + degree - 1 of the next layer, around its end.

    With `hub`, the first vertex of each layer links to the whole of the next one instead.
    """
    edge_count(vertices, degree + hub, directed=True)
    inner = max(vertices - 1, 1)
    layers = min(layers, inner)
    table = np.arange(1, 1 + inner // layers * layers, dtype=np.int32).reshape(layers, -1)
    width, ordinary = table.shape[1], slice(int(hub), None)
    parts = [fan(0, table[0])]
    for shift in range(min(degree, width)):
        parts.append((table[:-1, ordinary].ravel(), np.roll(table[1:], -shift, axis=1)[:, ordinary].ravel()))
    if hub:
        parts.append((np.repeat(table[:-1, 0], width), table[1:].ravel()))
    return Edges(1 + table.size, *joined(parts), directed=True, rooted=True)
