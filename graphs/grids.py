"""Grids in any number of dimensions, and a thinned one that stands in for a road network."""

import math
from typing import Annotated, Literal

import numpy as np

from harness.graph import random
from harness.graph.adjacency import require_room
from harness.graph.generator import Edges, Generator, joined
from harness.graph.sorting import EdgeBlock
from harness.support.arrays import Array
from harness.support.jit import compiled, helper
from harness.support.options import Between, Positive, Probability


@Generator
def grid(
    *,
    vertices: Positive,
    dimensions: Annotated[int, Between(1, 30)],
    shape: Literal["balanced", "thin"],
    sides: list[Positive] | None,
    directed: bool,
    wrap: bool,
) -> Edges:
    """Each vertex links to its successor along every axis. `sides` overrides the three options before it."""
    if not sides:
        require_room(vertices, 0, "the grid")
        sides = (
            _balanced_sides(vertices, dimensions)
            if shape == "balanced"
            else _thin_sides(vertices, dimensions)
        )
    count = math.prod(sides)
    require_room(count, count * len(sides), "the grid")
    note = "the grid is " + " x ".join(map(str, sides))
    return Edges(count, *_lattice(sides, wrap), directed, rooted=directed, notes=(note,))


@Generator
def road(*, vertices: Positive, keep: Probability, seed: int) -> Edges:
    """A random spanning tree of a square grid, so that all is connected, and the share `keep` of the rest."""
    require_room(vertices, 2 * vertices, "the grid")
    sides = _balanced_sides(vertices, 2)
    sources, targets = _lattice(sides, wrap=False)
    order = random.permutation(random.stream(seed, "road"), len(sources))
    kept = _spanning_tree(math.prod(sides), sources, targets, order)
    kept |= random.integers(random.stream(seed, "detours"), len(sources), 2**30) < keep * 2**30
    note = "road is a thinned grid: a stand-in for a road network, not a real one"
    return Edges(math.prod(sides), sources[kept], targets[kept], directed=False, notes=(note,))


def _balanced_sides(vertices: int, dimensions: int) -> list[int]:
    """Sides that differ by at most one, with as many vertices as possible but no more than asked for."""
    sides = [max(round(vertices ** (1 / dimensions)) - 1, 1)] * dimensions
    for axis in [*range(dimensions)] * 2:
        if math.prod(sides) // sides[axis] * (sides[axis] + 1) > vertices:
            break
        sides[axis] += 1
    return sides


def _thin_sides(vertices: int, dimensions: int) -> list[int]:
    return [max(vertices >> (dimensions - 1), 1)] + [2] * (dimensions - 1)


def _lattice(sides: list[int], wrap: bool) -> EdgeBlock:
    vertices = np.arange(math.prod(sides), dtype=np.int32)
    parts = []
    for axis, side in enumerate(sides):
        lines = vertices.reshape(math.prod(sides[:axis]), side, -1)
        parts.append((lines[:, :-1].ravel(), lines[:, 1:].ravel()))
        if wrap and side > 1:
            parts.append((lines[:, -1].ravel(), lines[:, 0].ravel()))
    return joined(parts)


@helper
def _find(leaders: Array, vertex: int) -> int:
    while leaders[vertex] != vertex:
        leaders[vertex] = leaders[leaders[vertex]]
        vertex = leaders[vertex]
    return vertex


@compiled
def _spanning_tree(vertices: int, sources: Array, targets: Array, order: Array) -> Array:
    """Kruskal's algorithm, taking the edges in the given order."""
    leaders, in_tree = np.arange(vertices).astype(np.int32), np.zeros(len(order), np.bool_)
    for edge in order:
        one, other = _find(leaders, sources[edge]), _find(leaders, targets[edge])
        in_tree[edge] = one != other
        leaders[max(one, other)] = min(one, other)
    return in_tree
