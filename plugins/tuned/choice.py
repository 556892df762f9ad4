"""Decides from a survey of a graph's frontiers what is worth preparing for it, and prepares that once."""

import os
import sys
import threading
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from harness import Graph
from harness.plugin import Array, Csr, outgoing

from . import survey, tiling
from .hubs import Hubs, find_hubs, no_hubs
from .opening import LEAST_TILED_LATTICE, LEAST_TILED_WIDTH
from .patterns import LATTICE, STREAM
from .progress import HAS_EXPLODED
from .tiling import Tiling

Part = TypeVar("Part")

# Rough costs on one core, in nanoseconds. Only their ratios matter.
LINK_NS, TILED_VERTEX_NS = 1.5, 5.0
EDGE_NS, VERTEX_NS = 1.5, 6.0
# Those of preparation, for each vertex and each edge, and for any graph.
HUBS_NS, TRANSPOSE_NS, TILING_NS, SURVEY_NS = (20, 1.5), (30, 8), (100, 20), 500_000
# Preparation may take this share of the time that the searches so far have taken.
PREPARING_SHARE = 1 / 3
# A graph's own order is good if its lists are runs, with this many edges in a tile.
RUN_EDGES = 3
# Where the trial searches reach less of the graph, no search would win back the time for tiling all of it.
LEAST_REACH = 1 / 8
# A grown order touches fewer cache lines, which is worth a few more links.
GROWN_ALLOWANCE = 1.1
# A worker of the crew needs this much of a level to pay for the exchange of posts, which all must read.
SHARE_NS, LARGEST_CREW = 300, 16
# A search that is shorter cannot win back the tenth of a millisecond that waking takes.
WAKING_NS = 1_000_000
# A region has about as many vertices as a level. Larger ones post less, but share a level less evenly.
SMALLEST_REGION, LARGEST_REGION = 2**8, 2**13


class Aids(NamedTuple):
    hubs: Hubs
    tiling: Tiling | None = None
    crew: int = 1  # the most workers that the tiles have work for


class _Kept(dict[object, Any]):
    """What has been made for one graph, whatever the options and the workers of the search that asked."""

    def part(self, name: object, make: Callable[[], Part]) -> Part:
        with self.setdefault(os.getpid(), threading.Lock()):  # by process: a fork may copy a held lock
            return cast(Part, self[name] if name in self else self.setdefault(name, make()))


def first_options(graph: Graph) -> dict[str, Any]:
    return {} if (True, True) in graph.prepared.of(_Kept) else {"once": True}


def prepared(graph: Graph, may_transpose: bool, may_tile: bool) -> Aids:
    kept, out_edges = graph.prepared.of(_Kept), outgoing(graph)
    explodes, pattern = kept.part("glance", lambda: survey.glance(out_edges))
    goes_up = explodes and (may_transpose or not graph.directed)
    kept[may_transpose, may_tile] = True  # calls with these options have nothing more to pay for
    may_tile &= pattern != STREAM and len(graph.targets) < 2**32 and sys.byteorder == "little"  # see `Tiling`
    shown = explodes, goes_up, pattern
    if layout := may_tile and kept.part(("layout", shown), lambda: _layout(out_edges, *shown)):
        return Aids(no_hubs(graph), *layout)
    if goes_up and pattern != STREAM:
        return Aids(kept.part("hubs", lambda: find_hubs(graph)))
    return Aids(no_hubs(graph))


class Budget:
    """Tells when the searches that a graph has had without preparation have paid for it."""

    def __init__(self, graph: Graph, may_transpose: bool, may_tile: bool) -> None:
        self.handovers: list[Array] = []  # of those searches
        self._kept, self._options = graph.prepared.of(_Kept), (may_transpose, may_tile)
        self._plan = outgoing(graph), graph.directed and may_transpose, may_tile
        self._likely_ns: dict[bool, float] = {}

    def allows_preparing(self, seconds: float) -> bool:
        explodes, known = any(handover[HAS_EXPLODED] for handover in self.handovers), self._likely_ns
        likely_ns = known.get(explodes) or known.setdefault(explodes, _likely_ns(*self._plan, explodes))
        return self._options in self._kept or PREPARING_SHARE * seconds >= 1e-9 * likely_ns


def _likely_ns(graph: Csr, would_transpose: bool, may_tile: bool, explodes: bool) -> float:
    vertices, edges = len(graph.offsets), len(graph.targets)
    may_tile = may_tile and (not explodes or tiling.links_as_given(graph) <= edges / vertices / RUN_EDGES)
    costs = [TILING_NS] if may_tile else [HUBS_NS, *[TRANSPOSE_NS] * would_transpose] * explodes
    return SURVEY_NS + sum(vertex_ns * vertices + edge_ns * edges for vertex_ns, edge_ns in costs)


def _layout(graph: Csr, explodes: bool, may_go_up: bool, pattern: int) -> tuple[Tiling, int] | None:
    """The tiles and their crew, unless they would not pay."""
    links, degree = tiling.links_as_given(graph), len(graph.targets) / graph.num_vertices()
    # Only its own order can suit a small world, whose balls have no inside. Chains have no edges to join.
    if (explodes and links > degree / RUN_EDGES) or (pattern == LATTICE and degree <= 2):
        return None
    searches, vertices = survey.whole_searches(graph), len(graph.offsets) - 1
    reached = sum(len(each.queue) for each in searches)
    width = reached / sum(len(each.sizes) for each in searches)
    least_width = LEAST_TILED_LATTICE if pattern == LATTICE else LEAST_TILED_WIDTH
    if width < least_width or reached < LEAST_REACH * vertices:
        return None
    if may_go_up and sum(map(_two_way_ns, searches)) < reached * _tiled_ns(links):
        return None
    del searches
    region = int(np.clip(2 ** round(np.log2(width)), SMALLEST_REGION, LARGEST_REGION))
    order = places = np.arange(vertices, dtype=np.uint32)
    if links > degree / RUN_EDGES:
        grown, grown_places = tiling.grown_order(graph, region)
        if (grown_links := tiling.links_when_placed(graph, grown_places)) <= links * GROWN_ALLOWANCE:
            order, places, links = grown, grown_places, grown_links
    if links > 1 + degree / 2:  # they would take more memory than the graph does
        return None
    crew = int(np.clip(width * _tiled_ns(links) // SHARE_NS, 1, LARGEST_CREW))
    return tiling.tiled(graph, order, places, region), crew if vertices * _tiled_ns(links) >= WAKING_NS else 1


def _tiled_ns(links: float) -> float:
    return TILED_VERTEX_NS + LINK_NS * links


def _two_way_ns(levels: survey.Levels) -> float:
    """With the better direction at each level. Bottom-up, a vertex further off scans all its edges."""
    later_vertices, later_edges = (np.append(each[::-1].cumsum()[::-1], [0, 0]) for each in levels[:2])
    top_down = EDGE_NS * levels.edges + VERTEX_NS * levels.sizes
    bottom_up = EDGE_NS * (later_vertices[1:-1] + later_edges[2:]) + VERTEX_NS * later_vertices[2:]
    return float(np.minimum(top_down, bottom_up).sum())
