"""Copies the frontier's lists into one flat batch.

A plain loop mispredicts about twice for each vertex: where its list ends, and which neighbour is new. Every
such stall also ends the overlap of cache misses. The passes over a batch need no such branch.
"""

from typing import NamedTuple

import numpy as np

from harness.plugin import Array, Csr, SearchTree, Worker, helper, poke, rows_apart, span, subroutine
from harness.plugin.bitmaps import set_bit
from harness.plugin.vectors import LANES, fill_lanes, prefetch

# Its three lists stay in the first-level cache.
BATCH_EDGES = 1024

# Frontier entries between a prefetch and its use. Offsets come first, since they locate the lists.
OFFSETS_AHEAD = 64
LISTS_AHEAD = 32
CACHED_LISTS = 2**12

# A position in a frontier, and how many of that vertex's edges are done.
Cursor = tuple[int, int]
# A frontier, where to start in it, and the most edges to take.
Piece = tuple[Array, Cursor, int]


class Batches(NamedTuple):
    """A row for each worker."""

    neighbours: Array  # the ends of the edges
    sources: Array  # their starts, if parents are asked for
    kept: Array  # the positions that are still in play


def new_batches(workers: int) -> Batches:
    return Batches(*(rows_apart(workers, BATCH_EDGES + LANES, np.uint32) for _ in Batches._fields))


@helper
def _prefetch_ahead(graph: Csr, frontier: Array, position: int) -> None:
    """A list's first cache line, and the last that whole lanes will touch. The hardware streams the rest."""
    if position + OFFSETS_AHEAD < len(frontier):
        prefetch(graph.offsets, frontier[position + OFFSETS_AHEAD])
    if position + LISTS_AHEAD < len(frontier):
        vertex = frontier[position + LISTS_AHEAD]
        first = graph.first_edge(vertex)
        prefetch(graph.targets, first)
        prefetch(graph.targets, first + min((graph.degree(vertex) - 1) | (LANES - 1), 3 * LANES - 1))


@subroutine
def gather(
    worker: Worker, graph: Csr, piece: Piece, batches: Batches, with_sources: bool
) -> tuple[Cursor, int]:
    """Returns where to go on, and how many edges it has copied."""
    frontier, (position, done), room = piece
    neighbours, sources = batches.neighbours[worker.me], batches.sources[worker.me]
    count = 0
    while position < len(frontier):
        _prefetch_ahead(graph, frontier, position)
        vertex = frontier[position]
        first = graph.first_edge(vertex) + done
        left = graph.first_edge(vertex + 1) - first
        taken = min(left, room - count)
        lane = 0
        while True:  # once, for any degree up to LANES
            worker.follow_lanes(graph, first + lane, min(taken - lane, LANES), neighbours, count + lane)
            if with_sources:
                fill_lanes(sources, count + lane, vertex)
            lane += LANES
            if lane >= taken:
                break
        count += taken
        if taken < left:
            return (position, done + taken), count
        position, done = position + 1, 0
    return (position, 0), count


@subroutine
def mark_lists(worker: Worker, graph: Csr, piece: Piece, marks: Array) -> tuple[Cursor, int]:
    """As `gather`, but it sets each neighbour's bit at once. That needs no test, and so no batch."""
    frontier, (position, done), room = piece
    count = 0
    while position < len(frontier):
        _prefetch_ahead(graph, frontier, position)
        row = graph.row(frontier[position])
        stop = min(len(row), done + room - count)
        for neighbour in span(row, done, stop):
            set_bit(worker, marks, neighbour)
        count += stop - done
        if stop < len(row):
            return (position, stop), count
        position, done = position + 1, 0
    return (position, 0), count


@helper
def leaving_edges(graph: Csr, vertices: Array, level_size: int) -> int:
    """Of some vertices of a level. It also fetches their lists, if those of the level fit the cache."""
    edges = 0
    for vertex in vertices:
        edges += graph.degree(vertex)
        if level_size < CACHED_LISTS:
            prefetch(graph.targets, graph.first_edge(vertex))
    return edges


@subroutine
def settle(worker: Worker, graph: Csr, tree: SearchTree, batches: Batches, found: Array) -> None:
    """Writes the kept vertices to `found`, and gives them their parents."""
    neighbours, kept = batches.neighbours[worker.me], batches.kept[worker.me]
    for index in range(len(found)):  # a short loop keeps many misses in flight
        vertex = neighbours[kept[index]]
        found[index] = vertex
        prefetch(graph.offsets, vertex)
    for index in range(len(found) if len(tree.parents) else 0):
        poke(tree.parents, found[index], batches.sources[worker.me][kept[index]])
