"""Lays a graph out for `tiles`: vertices that lie close together come to share a word of the bitmap."""

from typing import NamedTuple

import numpy as np

from harness.plugin import Array, Csr, aligned_zeros, compiled, helper
from harness.plugin.vectors import LANES, prefetch

from .survey import sampled_edges, spread

TILE_BITS = 5
TILE = 1 << TILE_BITS
MASK = (1 << TILE) - 1
# A vertex's row: where its links to other tiles start, its neighbours in its own tile, and its own index.
FIRST_LINK, OWN_MASK, ORIGINAL, ROW_WORDS = range(4)

SAMPLE = 512
# Vertices between a prefetch and its use.
AHEAD = 8

# While tiles are grown, a vertex is free, then in a region, and at last in a tile. Its state is one higher
# while it waits in a list of seeds.
FREE, IN_REGION = 0, 2


class Tiling(NamedTuple):
    rows: Array  # by place, and one more that ends the last vertex's links
    link_halves: Array  # the mask and the tile of each link, as a little-endian word holds them
    places: Array  # of the graph's vertices
    most_links: int  # of any vertex
    region_tiles: int  # consecutive tiles that lie together, and have one owner


@helper
def link_to(place: int) -> int:
    return int(np.int64(place) >> TILE_BITS << 32 | 1 << (place & TILE - 1))


def links_as_given(graph: Csr) -> float:
    """For each vertex, with the one to its own tile. It samples edges, since a few hubs may hold most."""
    edges, vertices = sampled_edges(graph, SAMPLE)
    tiles, earlier_tiles = graph.targets[edges] >> TILE_BITS, graph.targets[edges - 1] >> TILE_BITS
    is_first = (edges == graph.offsets[vertices]) | (tiles != earlier_tiles)  # a list ascends
    share = np.mean(is_first & (tiles != vertices >> TILE_BITS))
    return float(1 + share * len(graph.targets) / (len(graph.offsets) - 1))


def links_when_placed(graph: Csr, places: Array) -> float:
    """The same for another order, from a sample of vertices."""
    vertices = spread(len(places), SAMPLE)
    starts, degrees = graph.offsets[vertices], graph.offsets[vertices + 1] - graph.offsets[vertices]
    edges = np.arange(degrees.sum()) + np.repeat(starts - (degrees.cumsum() - degrees), degrees)
    samples = np.arange(SAMPLE)
    ends = places[np.concatenate([vertices, graph.targets[edges]])] >> TILE_BITS
    return len(np.unique(np.concatenate([samples, np.repeat(samples, degrees)]) << 32 | ends)) / SAMPLE


def grown_order(graph: Csr, region: int) -> tuple[Array, Array]:
    """The vertices, in balls of `region` that are made of balls of a tile each, and the place of each."""
    vertices = len(graph.offsets) - 1
    order, seeds = (aligned_zeros(vertices, np.uint32) for _ in range(2))
    members, near = np.empty((2, region), np.uint32)
    _grow_all(graph, aligned_zeros(vertices, np.uint8), order, seeds, members, near)
    places = seeds  # they are spent, and their memory is mapped
    places[order] = np.arange(vertices, dtype=np.uint32)
    return order, places


@compiled(wraparound=False)
def _grow_all(graph: Csr, states: Array, order: Array, seeds: Array, members: Array, near: Array) -> None:
    """A region's tiles are grown while its lists are still in the cache."""
    region, outer = len(members), (0, 0, 0)
    for start in range(0, len(order), region):
        count, inner = min(region, len(order) - start), (0, 0, 0)
        outer = _grow(graph, states, FREE, members[:count], seeds, outer, members[:0])
        for first in range(start, start + count, TILE):
            tile = order[first : min(first + TILE, start + count)]
            inner = _grow(graph, states, IN_REGION, tile, near, inner, members)


@helper
def _grow(
    graph: Csr,
    states: Array,
    free: int,
    ball: Array,
    seeds: Array,
    cursors: tuple[int, int, int],
    pool: Array,
) -> tuple[int, int, int]:
    """Fills `ball` breadth first with vertices in state `free` or `free + 1`, and puts them in `free + 2`.

    A ball that is walled in goes on from the oldest seed, which is a vertex at the rim of an earlier ball, or
    else from the next vertex of `pool`, or of the graph. `cursors` are the head and tail of the seeds, and
    that next one.
    """
    oldest, newest, scanned = cursors
    tail = 0
    for head in range(len(ball)):
        while head == tail:
            if oldest < newest:
                vertex, oldest = seeds[oldest], oldest + 1
            else:
                vertex, scanned = pool[scanned] if len(pool) else scanned, scanned + 1
            if states[vertex] < free + 2:
                states[vertex] = free + 2
                ball[tail], tail = vertex, tail + 1
        if head + AHEAD < tail:
            prefetch(graph.targets, graph.first_edge(ball[head + AHEAD]))
        for neighbour in graph.row(ball[head]):
            state = states[neighbour] - free
            if tail < len(ball) and 0 <= state <= 1:
                states[neighbour] = free + 2
                ball[tail], tail = neighbour, tail + 1
                prefetch(graph.offsets, neighbour)
            elif state == 0:
                states[neighbour] = free + 1
                seeds[newest], newest = neighbour, newest + 1
    return oldest, newest, scanned


def tiled(graph: Csr, order: Array, places: Array, region: int) -> Tiling:
    """The links have room for every edge, but take memory only as far as they are used."""
    rows = aligned_zeros(ROW_WORDS * (len(order) + 1), np.uint32)
    links = aligned_zeros(len(graph.targets) + LANES)
    most = _link(graph, order, places, rows, links, np.zeros((len(order) >> TILE_BITS) + 1, np.uint32))
    used = int(rows[-ROW_WORDS + FIRST_LINK]) + LANES
    return Tiling(rows, links[:used].view(np.uint32), places, most, region // TILE)


@compiled(wraparound=False)
def _link(graph: Csr, order: Array, places: Array, rows: Array, links: Array, masks: Array) -> int:
    """Returns the most links of any vertex."""
    count = most = 0
    for place in range(len(order)):
        if place + 2 * AHEAD < len(order):
            prefetch(graph.offsets, order[place + 2 * AHEAD])
            prefetch(graph.targets, graph.first_edge(order[place + AHEAD]))
            prefetch(places, order[place + AHEAD])
        vertex, first, own = order[place], count, place >> TILE_BITS
        for neighbour in graph.row(vertex):
            link = link_to(places[neighbour])
            tile = link >> 32
            mask = masks[tile]
            masks[tile] = mask | link
            links[count] = tile
            count += (mask == 0) & (tile != own)
        for index in range(first, count):
            tile = links[index]
            links[index] = tile << 32 | masks[tile]
            masks[tile] = 0
        rows[ROW_WORDS * place + ROW_WORDS + FIRST_LINK] = count
        rows[ROW_WORDS * place + OWN_MASK] = masks[own]
        rows[ROW_WORDS * place + ORIGINAL] = vertex
        masks[own] = 0
        most = max(most, count - first)
    return most
