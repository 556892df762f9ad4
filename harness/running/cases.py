"""The graphs and roots on which `check` tries an algorithm."""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from harness.config.plan import plan
from harness.graph.adjacency import edges_once
from harness.graph.graph import Graph
from harness.support.arrays import Array

_SMALL_GRAPHS = 40
# Vertices and edges. Workers meet in bitmap words and at common neighbours. Few parents hide few mistakes.
_CONTESTED = [
    (70, 100),
    (130, 400),
    (200, 1500),
    (300, 450),
    (600, 2000),
    (1000, 1500),
    (3000, 5000),
    (3000, 20000),
]
# The last has frontiers of 60,000 vertices and bitmaps of 4,700 words, so even large chunks are shared.
_CONTESTED += [(30_000, 100_000), (300_000, 600_000)]


@functools.cache
def generated(overrides: str) -> Graph:
    (job,) = plan(f"graph={overrides}".split(), sweep=False)
    return job.graph.target.build(job.graph.options)


SHAPES: dict[str, Callable[[], Graph]] = {
    "one vertex": lambda: Graph.from_edges([], [], num_vertices=1),
    "isolated root": lambda: Graph.from_edges([1], [2], num_vertices=3),
    "disconnected": lambda: Graph.from_edges([0, 1, 3], [1, 2, 4]),
    "arcs into the root": lambda: Graph.from_edges([1, 2, 0], [0, 0, 3], directed=True),
    "star": lambda: Graph.from_edges([0] * 9000, range(1, 9001)),
    "star from a leaf": lambda: Graph.from_edges([9000] * 9000, range(9000)),
    "long chain": lambda: generated("chain graph.vertices=280 graph.shuffle=true"),
    "skewed": lambda: generated("kronecker graph.scale=12 graph.shuffle=false"),
    "skewed and directed": lambda: generated("rmat graph.scale=12"),
    "wide layers": lambda: generated("phases graph.vertices=40000 graph.layers=20 graph.shuffle=true"),
    "wide and narrow in turn": lambda: generated("trees graph.vertices=60000 graph.arities=[100,100]"),
}


class Case(NamedTuple):
    graph: Graph
    root: int

    def edges(self) -> Array:
        return edges_once(self.graph.offsets, self.graph.targets, self.graph.directed)


@functools.cache
def awkward() -> list[Case]:
    """The smallest first."""
    generator, graphs = np.random.default_rng(0), [build() for build in SHAPES.values()]
    for count in range(2, 2 + _SMALL_GRAPHS):
        ends = generator.integers(0, count, (2, generator.integers(1, 4 * count)))
        graphs.append(Graph.from_edges(ends[0], ends[1], bool(count % 2), count))
    return _by_size([Case(graph, root) for graph in graphs for root in sorted({0, graph.num_vertices // 2})])


@functools.cache
def for_races() -> list[Case]:
    """Those, and some in which workers get in each other's way."""
    generator, graphs = np.random.default_rng(1), [generated("road graph.vertices=4000")]
    for at, (vertices, edges) in enumerate(_CONTESTED):
        ends = generator.integers(0, vertices, (2, edges))
        graphs.append(Graph.from_edges(ends[0], ends[1], at % 3 == 1, vertices))
    built = [_fan(9, 200), _fan(130, 400), _fan(6, 9000), _hubs(6, 9000)]
    from_hubs = [Case(graph, int(np.diff(graph.offsets).argmax())) for graph in graphs]
    return _by_size([*awkward(), *from_hubs, *(Case(graph, 0) for graph in built)])


def _fan(first: int, second: int) -> Graph:
    """Two levels, of which each of the first has an arc to all of the second. Every claim is contested."""
    near, far = 1 + np.arange(first), 1 + first + np.arange(second)
    sources, targets = np.append(0 * near, near.repeat(second)), np.append(near, np.tile(far, first))
    return Graph.from_edges(sources, targets, directed=True)


def _hubs(count: int, leaves: int) -> Graph:
    """They lie far apart in the first level, so different workers get them. Each has its own leaves."""
    near = 1 + np.arange(100 * count)
    sources = np.append(0 * near, near[::100].repeat(leaves))
    return Graph.from_edges(sources, 1 + np.arange(len(sources)))


def _by_size(cases: list[Case]) -> list[Case]:
    return sorted(cases, key=lambda case: case.graph.num_vertices + case.graph.num_edges)
