"""Draws roots from those that reach a given share of the graph."""

import math

import numpy as np

from harness.graph import random
from harness.graph.graph import Graph
from harness.support.arrays import Array
from harness.support.errors import InputError
from harness.support.jit import compiled, helper


def roots_that_reach(graph: Graph, share: float, count: int, key: int) -> list[int]:
    """The first such vertices in the order in which roots are always drawn."""
    candidates = np.flatnonzero(np.diff(graph.offsets))
    random.shuffle_front(key, candidates, len(candidates))
    needed = math.ceil(round(share * graph.num_vertices, 6))
    roots, most = _first_that_reach(graph.offsets, graph.targets, candidates, needed, count)
    if not len(roots):
        raise InputError(
            f"min_reach={share:g} asks for {needed:,} of the {graph.num_vertices:,} vertices, and no root "
            f"reaches so many; one reaches {most:,}"
        )
    return [int(root) for root in roots]


@compiled
def _first_that_reach(
    offsets: Array, targets: Array, candidates: Array, needed: int, count: int
) -> tuple[Array, int]:
    """Also returns the size of the largest reached set that it found too small.

    Flooding from every candidate would take quadratic time, so each failure is put to use twice. Whatever a
    failed root reaches fails too. And most roots of a real graph lead into one giant set, so that set is
    counted once, and a later root needs a flood only if its own part and the giant could be enough.
    """
    vertices = len(offsets) - 1
    fails, queue = np.zeros(vertices, np.bool_), np.empty(vertices, np.int32)
    seen, seen_or_giant = np.zeros(vertices, np.bool_), np.zeros(vertices, np.bool_)
    found, giant = 0, 0
    for root in candidates:
        if found == count:
            break
        if fails[root]:
            continue
        reached = _flood(offsets, targets, root, needed - giant, seen_or_giant, queue)
        if reached + giant >= needed:
            reached = _flood(offsets, targets, root, needed, seen, queue)
        if reached >= needed:
            candidates[found], found = root, found + 1
            continue
        if reached > giant:
            giant = reached = _flood(offsets, targets, root, needed, seen, queue)
            seen_or_giant.fill(False)
            for vertex in queue[:reached]:
                seen_or_giant[vertex] = True
        for vertex in queue[:reached]:
            fails[vertex] = True
    return candidates[:found], giant


@helper
def _flood(offsets: Array, targets: Array, root: int, enough: int, seen: Array, queue: Array) -> int:
    """Puts the vertices that are new to `seen` into `queue`, until there are enough. It restores `seen`."""
    queue[0], seen[root] = root, True
    head, tail = 0, 1
    while head < tail < enough:
        for arc in range(offsets[queue[head]], offsets[queue[head] + 1]):
            if not seen[targets[arc]]:
                queue[tail], seen[targets[arc]] = targets[arc], True
                tail += 1
        head += 1
    for at in range(tail):
        seen[queue[at]] = False
    return tail
