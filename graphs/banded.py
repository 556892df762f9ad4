"""Xia and Prasanna's graphs of good locality: long, with few vertices on each level."""

import numpy as np

from harness.graph.generator import Edges, Generator, edge_count, joined
from harness.support.errors import InputError
from harness.support.options import Positive


@Generator
def good1(*, vertices: Positive, degree: Positive) -> Edges:
    """A line, on which each vertex links to the `degree / 2` vertices on either side."""
    if degree % 2:
        raise InputError(
            f"graph.degree={degree} is odd, and good1 links to both sides; the nearest is {degree + 1}"
        )
    edge_count(vertices, degree, directed=False)
    line = np.arange(vertices, dtype=np.int32)
    sources, targets = joined(
        [(line[:-step], line[step:]) for step in range(1, min(degree // 2 + 1, vertices))]
    )
    return Edges(vertices, sources, targets, directed=False)


@Generator
def good2(*, vertices: Positive, degree: Positive) -> Edges:
    """Two lines. A vertex of the first links to the `degree` nearest of the second, fewer at the ends."""
    edge_count(vertices, degree, directed=False)
    half = vertices // 2
    first = np.arange(half, dtype=np.int32)
    parts = []
    for step in range(max(-((degree - 1) // 2), -half), min(degree // 2, half) + 1):
        linked = first[(first + step >= 0) & (first + step < vertices - half)]
        parts.append((linked, linked + (half + step)))
    return Edges(vertices, *joined(parts), directed=False)
