"""Graphs whose edges go to vertices drawn uniformly at random."""

import numpy as np

from harness.graph import random
from harness.graph.generator import Edges, Generator, edge_count
from harness.support.options import Positive


@Generator
def uniform(*, vertices: Positive, degree: Positive, directed: bool, seed: int) -> Edges:
    """Xia and Prasanna's Rand. Both ends are random, so `degree` is the mean."""
    count = edge_count(vertices, degree, directed)
    sources, targets = (random.integers(random.stream(seed, end), count, vertices) for end in ("from", "to"))
    return Edges(vertices, sources, targets, directed)


@Generator
def random_arity(*, vertices: Positive, degree: Positive, seed: int) -> Edges:
    """Acar et al.'s random-arity-x. Every vertex draws `degree` successors."""
    count = edge_count(vertices, degree, directed=True)
    sources = np.repeat(np.arange(vertices, dtype=np.int32), degree)
    targets = random.integers(random.stream(seed, "successors"), count, vertices)
    return Edges(vertices, sources, targets, directed=True, rooted=True)
