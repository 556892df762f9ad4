"""Graphs whose edges go to vertices drawn uniformly at random."""

import numpy as np

from harness.graph import random
from harness.graph.generator import Edges, Generator, edge_count
from harness.support.arrays import Array
from harness.support.jit import compiled
from harness.support.options import Natural, Positive


@Generator
def uniform(
    *, vertices: Positive, degree: Positive, directed: bool, seed: int, band: Positive | None = None
) -> Edges:
    """Xia and Prasanna's Rand. Both ends are random, so `degree` is the mean.

    With `band`, the vertices lie on a ring, and an edge joins two that are at most so far apart.
    """
    count = edge_count(vertices, degree, directed)
    sources = random.integers(random.stream(seed, "from"), count, vertices)
    if band is None:
        return Edges(vertices, sources, random.integers(random.stream(seed, "to"), count, vertices), directed)
    band = min(band, vertices // 2) or 1
    steps = random.integers(random.stream(seed, "to"), count, 2 * band) - band
    targets = (sources.astype(np.int64) + steps + (steps >= 0)) % vertices
    return Edges(vertices, sources, targets.astype(np.int32), directed)


@Generator
def random_arity(*, vertices: Positive, degree: Positive, seed: int, locality: Natural = 0) -> Edges:
    """Acar et al.'s random-arity-x. Every vertex draws `degree` successors.

    They are uniform, as the paper says, or with `locality` d as its authors' code draws them: half within the
    next 2^(d + 2) vertices, a quarter within 2^(2d + 2), and so on.
    """
    count, key = edge_count(vertices, degree, directed=True), random.stream(seed, "successors")
    sources = np.repeat(np.arange(vertices, dtype=np.int32), degree)
    targets = (
        _nearby(key, sources, vertices, min(locality, 62))
        if locality
        else random.integers(key, count, vertices)
    )
    return Edges(vertices, sources, targets, directed=True, rooted=True)


@compiled
def _nearby(key: int, sources: Array, vertices: int, locality: int) -> Array:
    targets = np.empty_like(sources)
    for edge in range(len(sources)):
        coins, bits = random.draw(key, 2 * edge), locality + 2
        while coins & 1:
            coins, bits = coins >> 1, bits + locality
        targets[edge] = (sources[edge] + random.below(key, 2 * edge + 1, 1 << min(bits, 62))) % vertices
    return targets
