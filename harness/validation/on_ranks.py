"""Proves levels right that are spread over MPI ranks, by the rules of `answers`, without gathering them.

For one owner after another, all ranks reduce to it the lowest level from which an arc enters each of its
vertices. A vertex must be one level below that. No rank holds more than one slice's worth of either.
"""

from typing import NamedTuple

import numpy as np

from harness.engines.ranks.spread import Holding
from harness.engines.ranks.world import complete, mpi
from harness.support.arrays import Array
from harness.support.jit import compiled

_NONE = 2**31 - 1


class SliceCheck(NamedTuple):
    vertex: int
    fault: str | None
    reached: int
    arcs: int
    depth: int


def check_slice(holding: Holding, root: int) -> SliceCheck:
    comm, part, levels = holding.comm, holding.part, holding.algorithm.levels
    offsets, targets = part.rows
    if levels.shape != (part.size,) or levels.dtype != np.int32:
        raise TypeError(
            f"a rank's levels must be {part.size} int32, not {levels.dtype} of shape {levels.shape}"
        )
    cursors, own = offsets[:-1].copy(), np.empty(part.size, np.int32)
    for owner in range(comm.size):
        lowest = np.full(part.bounds[owner + 1] - part.bounds[owner], _NONE, np.int32)
        _offer(offsets, targets, levels, cursors, part.bounds[owner], lowest)
        complete(comm.Ireduce(lowest, own if owner == comm.rank else None, mpi().MIN, owner))
    at, expected, reached, arcs, depth = _compare(offsets, levels, own, root - part.first)
    if at < 0:
        return SliceCheck(0, None, reached, arcs, depth)
    found = "is unreached" if levels[at] == -1 else f"has level {levels[at]}"
    reasons = {-1: "no reached vertex has an edge to it", 0: "it is the root"}
    reason = reasons.get(expected, f"the lowest level with an edge to it is {expected - 1}")
    return SliceCheck(part.first + at, f"{found}, but {reason}", reached, arcs, depth)


@compiled
def _offer(offsets: Array, targets: Array, levels: Array, cursors: Array, first: int, lowest: Array) -> None:
    """Rows ascend, so each cursor passes over its row once in all."""
    for source in range(len(levels)):
        arc = cursors[source]
        while levels[source] >= 0 and arc < offsets[source + 1] and targets[arc] < first + len(lowest):
            if targets[arc] < first:
                raise ValueError("the stored graph has a row that does not ascend")
            lowest[targets[arc] - first] = min(lowest[targets[arc] - first], levels[source], _NONE - 1)
            arc += 1
        cursors[source] = arc


@compiled
def _compare(offsets: Array, levels: Array, lowest: Array, root: int) -> tuple[int, int, int, int, int]:
    """The first wrong vertex or -1, its due level, and the reached vertices, their arcs and their depth."""
    reached = arcs = depth = 0
    for vertex in range(len(levels)):
        expected = 0 if vertex == root else -1 if lowest[vertex] == _NONE else lowest[vertex] + 1
        if levels[vertex] != expected:
            return vertex, expected, 0, 0, 0
        if expected >= 0:
            reached, arcs, depth = (
                reached + 1,
                arcs + offsets[vertex + 1] - offsets[vertex],
                max(depth, expected),
            )
    return -1, 0, reached, arcs, depth
