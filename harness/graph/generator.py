"""Turns a function that lists edges into a graph source."""

import inspect
import time
from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from harness.graph import adjacency, random
from harness.graph.graph import Graph, Origin
from harness.graph.numbering import look_up
from harness.graph.sorting import FEW_KEYS, EdgeBlock
from harness.graph.sources import GraphSource
from harness.support.arrays import Array
from harness.support.options import Seed, checked

_COMMON = {"seed": Seed, "shuffle": bool}


class Edges(NamedTuple):
    vertices: int
    sources: Array
    targets: Array
    directed: bool
    rooted: bool = False  # meant to be searched from vertex 0
    values: Array | None = None
    notes: tuple[str, ...] = ()


class Draws(NamedTuple):
    """Random edges, which are drawn only when they are wanted."""

    vertices: int
    count: int  # type: ignore[assignment]
    directed: bool
    draw: Callable[[int, int], EdgeBlock]  # so many, from an edge's number on; it must be picklable
    is_divisible: bool = True  # an edge depends on its number alone, so any process can draw any


class Drawing(NamedTuple):
    name: str
    draws: Draws
    shuffle_key: int | None


class Generator(GraphSource):
    """Decorates a function of the graph's options, and of `seed` if it is random.

    Every generator also takes `seed` and `shuffle`. The function must check its size before it allocates.
    """

    is_named_by_config = True

    def __init__(self, family: Callable[..., Any]) -> None:
        self.family = self.declaration = family

    def check(self, options: dict[str, Any]) -> dict[str, Any]:
        common = {name: checked(f"graph.{name}", options[name], hint) for name, hint in _COMMON.items()}
        return super().check(_own(options)) | common

    def build(self, options: dict[str, Any]) -> Graph:
        edges = self._edges(options)
        if options["shuffle"]:
            edges = _shuffled(edges, options["seed"])
        blocks = [(edges.sources, edges.targets)]
        edges = edges._replace(sources=np.empty(0), targets=np.empty(0))  # so that building can free them
        loops = np.zeros(min(len(blocks[0][0]), FEW_KEYS + 1), np.int32)
        adjacency.from_blocks([(loops, loops)], 1, edges.directed)  # compiles, untimed
        start = time.perf_counter()
        arcs = adjacency.from_blocks(blocks, edges.vertices, edges.directed)
        seconds = time.perf_counter() - start
        return Graph.trusting(
            arcs,
            edges.directed,
            values=edges.values,
            source=0 if edges.rooted else None,
            origin=Origin(self.family.__name__, "generated", notes=edges.notes, construction_seconds=seconds),
        )

    def _edges(self, options: dict[str, Any]) -> Edges:
        is_random = "seed" in inspect.signature(self.family).parameters
        return cast(Edges, self.family(**_own(options), **({"seed": options["seed"]} if is_random else {})))


class DrawnGenerator(Generator):
    """Decorates a function that returns `Draws`. MPI ranks can build such a graph in parts."""

    def drawing(self, options: dict[str, Any]) -> Drawing:
        draws = self.family(**_own(options), seed=options["seed"])
        adjacency.require_indices(draws.vertices, "the graph")
        key = random.stream(options["seed"], "shuffle") if options["shuffle"] else None
        return Drawing(self.family.__name__, draws, key)

    def _edges(self, options: dict[str, Any]) -> Edges:
        vertices, count, directed, draw, _ = self.drawing(options).draws
        adjacency.require_room(vertices, count, "the graph")
        return Edges(vertices, *draw(0, count), directed)


def edges_for(vertices: int, degree: int, directed: bool) -> int:
    """Those that give a mean of `degree` neighbours."""
    return vertices * degree // (1 if directed else 2)


def edge_count(vertices: int, degree: int, directed: bool) -> int:
    """As `edges_for`, and refuses a graph that would be too large."""
    count = edges_for(vertices, degree, directed)
    adjacency.require_room(vertices, count, "the graph")
    return count


def joined(parts: list[EdgeBlock]) -> EdgeBlock:
    sources, targets = (
        np.concatenate([np.empty(0, np.int32), *(part[end] for part in parts)]) for end in (0, 1)
    )
    return sources, targets


def fan(hub: int, others: Array) -> EdgeBlock:
    return np.full(len(others), hub, np.int32), others


def _own(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name not in _COMMON}


def _shuffled(edges: Edges, seed: int) -> Edges:
    """A rooted graph keeps its source at 0, so that `root=0` means the same with and without."""
    label = np.arange(edges.vertices, dtype=np.int32)
    moving = label[1:] if edges.rooted else label
    random.shuffle_front(random.stream(seed, "shuffle"), moving, len(moving))
    values = None if edges.values is None else edges.values[np.argsort(label)]
    sources, targets = (look_up(ends, label, 0) for ends in (edges.sources, edges.targets))
    return edges._replace(sources=sources, targets=targets, values=values)
