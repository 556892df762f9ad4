"""R-MAT (Chakrabarti, Zhan and Faloutsos, 2004), and Graph500's Kronecker graph, which is one.

An edge picks a quadrant of the adjacency matrix with probabilities a, b, c and the rest, then a quadrant
of that, and so on for `scale` steps.
"""

import numpy as np

from harness.graph import random
from harness.graph.adjacency import MAX_VERTICES
from harness.graph.generator import Edges, Generator, edge_count
from harness.support.arrays import Array
from harness.support.errors import InputError
from harness.support.jit import compiled
from harness.support.options import Natural, Positive, Probability

GRAPH500_QUADRANTS = (0.57, 0.19, 0.19)


@Generator
def rmat(
    *,
    scale: Natural,
    degree: Positive,
    a: Probability,
    b: Probability,
    c: Probability,
    directed: bool,
    seed: int,
) -> Edges:
    if a + b + c > 1 + 1e-9:
        raise InputError(f"graph.a, graph.b and graph.c add up to {a + b + c:g}, which is more than 1")
    if 2 ** min(scale, 64) > MAX_VERTICES:
        limit = f"the limit is 2^31 - 1 = {MAX_VERTICES:,}, so the nearest valid scale is 30"
        raise InputError(f"graph.scale={scale} asks for 2^{scale} vertices; {limit}")
    count = edge_count(2**scale, degree, directed)
    thresholds = [round(share * 2**31) for share in (a, a + b, a + b + c)]
    sources, targets = _descend(random.stream(seed, "rmat"), count, scale, *thresholds)
    return Edges(2**scale, sources, targets, directed)


@Generator
def kronecker(*, scale: Natural, degree: Positive, seed: int) -> Edges:
    a, b, c = GRAPH500_QUADRANTS
    return rmat.family(scale=scale, degree=degree, a=a, b=b, c=c, directed=False, seed=seed)


@compiled
def _descend(key: int, count: int, scale: int, a: int, ab: int, abc: int) -> tuple[Array, Array]:
    sources, targets = np.empty(count, np.int32), np.empty(count, np.int32)
    for edge in range(count):
        row = column = 0
        for step in range(scale):
            chance = random.draw(key, edge * scale + step) >> 32
            row = 2 * row + (chance >= ab)
            column = 2 * column + ((chance >= a) ^ (chance >= ab) ^ (chance >= abc))
        sources[edge], targets[edge] = row, column
    return sources, targets
