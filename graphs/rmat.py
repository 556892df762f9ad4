"""R-MAT (Chakrabarti, Zhan and Faloutsos, 2004), and Graph500's Kronecker graph, which is one.

An edge picks a quadrant of the adjacency matrix with probabilities a, b, c and the rest, then a quadrant
of that, and so on down to one cell.
"""

import functools
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import cast

import numpy as np

from harness.graph import random
from harness.graph.adjacency import MAX_VERTICES
from harness.graph.generator import DrawnGenerator, Draws, edges_for
from harness.graph.sorting import EdgeBlock
from harness.support import host
from harness.support.arrays import Array
from harness.support.errors import InputError
from harness.support.jit import compiled, helper
from harness.support.options import Natural, Positive, Probability

GRAPH500_QUADRANTS = (0.57, 0.19, 0.19)
_MOST_DRAWS_PER_EDGE = 20
_PART_EDGES = 2**18


@DrawnGenerator
def rmat(
    *,
    scale: Natural,
    degree: Positive,
    a: Probability,
    b: Probability,
    c: Probability,
    directed: bool,
    seed: int,
    vertices: Positive | None = None,
    distinct: bool = False,
) -> Draws:
    if a + b + c > 1 + 1e-9:
        raise InputError(f"graph.a, graph.b and graph.c add up to {a + b + c:g}, which is more than 1")
    if vertices is None and 2 ** min(scale, 64) > MAX_VERTICES:
        limit = f"the limit is 2^31 - 1 = {MAX_VERTICES:,}, so the nearest valid scale is 30"
        raise InputError(f"graph.scale={scale} asks for 2^{scale} vertices; {limit}")
    vertices = vertices or 2**scale
    count = edges_for(vertices, degree, directed)
    first, second, third = (round(share * 2**31) for share in (a, a + b, a + b + c))
    draw = functools.partial(_draw, random.stream(seed, "rmat"), vertices, (first, second, third))
    if distinct:
        return Draws(
            vertices, count, directed, lambda *_: _distinct(draw, count, directed), is_divisible=False
        )
    return Draws(vertices, count, directed, draw)


@DrawnGenerator
def kronecker(*, scale: Natural, degree: Positive, seed: int) -> Draws:
    a, b, c = GRAPH500_QUADRANTS
    return cast(Draws, rmat.family(scale=scale, degree=degree, a=a, b=b, c=c, directed=False, seed=seed))


def _distinct(draw: Callable[[int, int], EdgeBlock], count: int, directed: bool) -> EdgeBlock:
    """Draws on until `count` edges are neither self-loops nor repeats."""
    keys, drawn = np.empty(0, np.int64), 0
    while missing := count - len(keys):
        if drawn > _MOST_DRAWS_PER_EDGE * count:
            raise InputError(
                f"graph.distinct=true finds only {len(keys):,} of {count:,} edges; lower graph.degree"
            )
        batch = max(missing, count // 16)  # each round sorts, so the rounds are kept few
        sources, targets = (ends.astype(np.int64) for ends in draw(drawn, batch))
        if not directed:
            sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
        fresh = (sources << 32 | targets)[sources != targets]
        fresh = fresh[np.sort(np.unique(fresh, return_index=True)[1])]
        if len(keys):
            fresh = fresh[keys.take(np.searchsorted(keys, fresh), mode="clip") != fresh]
        keys, drawn = np.sort(np.concatenate([keys, fresh[:missing]]), kind="stable"), drawn + batch
    return (keys >> 32).astype(np.int32), keys.astype(np.int32)


def _draw(key: int, vertices: int, bounds: tuple[int, int, int], first: int, count: int) -> EdgeBlock:
    """An edge depends on its number alone, so any number of threads draws the same ones."""
    sources, targets = np.empty(count, np.int32), np.empty(count, np.int32)

    def draw_part(start: int) -> None:
        part = slice(start, start + _PART_EDGES)
        _descend(key, vertices, bounds, first + start, sources[part], targets[part])

    with ThreadPoolExecutor(host.available_cores()) as threads:
        list(threads.map(draw_part, range(0, count, _PART_EDGES)))
    return sources, targets


@compiled
def _descend(
    key: int, vertices: int, bounds: tuple[int, int, int], first: int, sources: Array, targets: Array
) -> None:
    """A side of odd length gives its lower half the extra vertex. A power of two has no such side."""
    (a, ab, abc), steps = bounds, 0
    while 1 << steps < vertices:
        steps += 1
    for edge in range(len(sources)):
        row, rows, column, columns = 0, vertices, 0, vertices
        for step in range(steps):
            chance = random.draw(key, (first + edge) * steps + step) >> 32
            is_low, is_right = chance >= ab, (chance >= a) ^ (chance >= ab) ^ (chance >= abc)
            if vertices == 1 << steps:
                row, column = row | is_low << steps - 1 - step, column | is_right << steps - 1 - step
            else:
                (row, rows), (column, columns) = _half(row, rows, is_low), _half(column, columns, is_right)
        sources[edge], targets[edge] = row, column


@helper
def _half(start: int, length: int, is_upper: bool) -> tuple[int, int]:
    upper = is_upper & (length > 1)
    return start + upper * ((length + 1) >> 1), (length + 1 - upper) >> 1
