"""Acar et al.'s graphs of long dependencies. All are directed away from vertex 0."""

import numpy as np

from harness.graph.generator import Edges, Generator, edge_count, fan, joined
from harness.support.options import Positive


@Generator
def chain(*, vertices: Positive) -> Edges:
    edge_count(vertices, 1, directed=True)
    line = np.arange(vertices, dtype=np.int32)
    return Edges(vertices, line[:-1], line[1:], directed=True, rooted=True)


@Generator
def parallel_chains(*, vertices: Positive, chains: Positive) -> Edges:
    """Figure 4: equal chains between one source and one sink. There are fewer if `vertices` is too small."""
    edge_count(vertices, 2, directed=True)
    inner = max(vertices - 2, 1)
    chains = min(chains, inner)
    links = np.arange(1, 1 + inner // chains * chains, dtype=np.int32).reshape(chains, -1)
    sink = 1 + links.size
    parts = [
        fan(0, links[:, 0]),
        (links[:, :-1].ravel(), links[:, 1:].ravel()),
        fan(sink, links[:, -1])[::-1],
    ]
    return Edges(sink + 1, *joined(parts), directed=True, rooted=True)


@Generator
def comb(*, vertices: Positive) -> Edges:
    """Figure 5: each vertex of a spine links to one leaf and to the next vertex of the spine."""
    edge_count(vertices, 1, directed=True)
    children = np.arange(1, vertices, dtype=np.int32)
    return Edges(vertices, (children - 1) & ~1, children, directed=True, rooted=True)
