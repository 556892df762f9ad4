"""Proves an answer right that is spread over MPI ranks, by the rules of `answers`, without gathering it.

Each rank goes through its reached vertices by level, and offers each of their neighbours to its owner once,
and so from the lowest level. A vertex must be one level below its lowest offer. A parent's owner confirms its
level and the arc. Besides its slice, a rank holds only a bit for each vertex.
"""

from typing import NamedTuple

import numpy as np

from harness.engines.ranks.routing import (
    BATCH,
    anyone,
    arriving_counts,
    everyones,
    exchanged,
    in_step,
    pieces,
    route,
)
from harness.engines.ranks.spread import Holding
from harness.kernel.csr import Csr
from harness.support.arrays import Array
from harness.support.jit import compiled

_NONE = 2**31 - 1
_LEAST_OFFERS = 256  # to one rank in a round


class SliceCheck(NamedTuple):
    vertex: int
    fault: str | None
    reached: int = 0
    arcs: int = 0
    depth: int = 0
    sent_bytes: int = 0


def check_slice(holding: Holding, root: int, with_parents: bool) -> SliceCheck:
    part, levels = holding.part, _own_array(holding, "levels")
    lowest, sent = _lowest_offers(holding, levels)
    at, expected, reached, arcs, depth = _compare(part.rows.offsets, levels, lowest, root - part.first)
    if any(everyones(holding.comm, at >= 0)):  # parents mean nothing beside wrong levels
        return SliceCheck(part.first + at, _fault_of_level(int(levels[at]), expected) if at >= 0 else None)
    if with_parents:
        parents = _own_array(holding, "parents")
        is_sound, more_sent = _sound_parents(holding, levels, parents, root)
        if not is_sound.all():
            at = int(np.argmin(is_sound))
            return SliceCheck(part.first + at, _fault_of_parent(int(levels[at]), int(parents[at])))
        sent += more_sent
    return SliceCheck(0, None, reached, arcs, depth, sent)


def _own_array(holding: Holding, name: str) -> Array:
    array, size = np.asarray(getattr(holding.algorithm, name)), holding.part.size
    if array.shape != (size,) or array.dtype != np.int32:
        raise TypeError(f"a rank's {name} must be {size} int32, not {array.dtype} of shape {array.shape}")
    return array


def _fault_of_level(level: int, expected: int) -> str:
    reasons = {-1: "no reached vertex has an edge to it", 0: "it is the root"}
    reason = reasons.get(expected, f"the lowest level with an edge to it is {expected - 1}")
    return f"{'is unreached' if level == -1 else f'has level {level}'}, but {reason}"


def _fault_of_parent(level: int, parent: int) -> str:
    reasons = {-1: "it is unreached", 0: "it is the root, which is its own"}
    reason = reasons.get(level, f"that is no vertex of level {level - 1} with an edge to it")
    return f"has the parent with index {parent}, but {reason}"


def _lowest_offers(holding: Holding, levels: Array) -> tuple[Array, int]:
    """For each of its vertices, the lowest level with an arc to it. Also the bytes that it sent."""
    comm, part = holding.comm, holding.part
    order = np.flatnonzero(levels >= 0)
    order = order[np.argsort(levels[order], kind="stable")]
    offered, lowest = np.zeros(part.total_vertices // 64 + 1, np.int64), np.full(part.size, _NONE, np.int32)
    boxes = np.empty((comm.size, max(BATCH // comm.size, _LEAST_OFFERS)), np.int32)
    cursor, sent = np.zeros(2, np.int64), 0
    while anyone(comm, cursor[0] < len(order)):
        counts = _offer(part.rows, levels, order, cursor, part.bounds, offered, boxes)
        starts = np.arange(comm.size) * boxes.shape[1]
        _take(
            exchanged(comm, boxes.ravel(), counts, arriving_counts(comm, counts), starts), part.first, lowest
        )
        sent += boxes.itemsize * int(counts.sum() - counts[comm.rank])
    return lowest, sent


@compiled
def _offer(
    rows: Csr, levels: Array, order: Array, cursor: Array, bounds: Array, offered: Array, boxes: Array
) -> Array:
    """Goes on from a position in `order` and an arc of that row, until a box is full. Returns their lengths.

    A box holds vertices. Before those of each level stands that level's complement, which is negative.
    """
    counts, latest, owner = np.zeros(len(boxes), np.int64), np.full(len(boxes), -1, np.int64), 0
    done = cursor[1]
    for position in range(cursor[0], len(order)):
        row, level = rows.row(order[position]), levels[order[position]]
        for arc in range(done, len(row)):
            target = row[arc]
            if not offered[target >> 6] >> (target & 63) & 1:
                if not bounds[owner] <= target < bounds[owner + 1]:
                    owner = int(np.searchsorted(bounds, target, side="right")) - 1
                if counts[owner] + 2 > boxes.shape[1]:
                    cursor[0], cursor[1] = position, arc
                    return counts
                if latest[owner] != level:
                    boxes[owner, counts[owner]], latest[owner] = ~level, level
                    counts[owner] += 1
                boxes[owner, counts[owner]] = target
                counts[owner] += 1
                offered[target >> 6] |= 1 << (target & 63)
        done = 0
    cursor[0] = len(order)
    return counts


@compiled
def _take(offers: Array, first: int, lowest: Array) -> None:
    level = 0
    for offer in offers:
        if offer < 0:
            level = ~offer  # the highest is as good as none, so no cycle can vouch for itself
        else:
            lowest[offer - first] = min(lowest[offer - first], level)


@compiled
def _compare(offsets: Array, levels: Array, lowest: Array, root: int) -> tuple[int, int, int, int, int]:
    """The first wrong vertex or -1, its due level, and the reached vertices, their arcs and their depth."""
    reached = arcs = depth = 0
    for vertex in range(len(levels)):
        expected = 0 if vertex == root else -1 if lowest[vertex] == _NONE else lowest[vertex] + 1
        if levels[vertex] != expected:
            return vertex, expected, 0, 0, 0
        if expected >= 0:
            reached, depth = reached + 1, max(depth, expected)
            arcs += offsets[vertex + 1] - offsets[vertex]
    return -1, 0, reached, arcs, depth


def _sound_parents(holding: Holding, levels: Array, parents: Array, root: int) -> tuple[Array, int]:
    """A mask of its vertices, and the bytes that it sent."""
    comm, part, sent = holding.comm, holding.part, 0
    is_sound = np.where(levels < 0, parents == -1, (levels == 0) & (parents == root))
    asking = np.flatnonzero((levels > 0) & (parents >= 0) & (parents < part.total_vertices))
    for batch in in_step(comm, pieces(asking), asking[:0]):
        way = route(comm, part.bounds, parents[batch])
        asked = way.there(parents[batch]) - part.first
        is_arc = _are_arcs(part.rows, asked, way.there((batch + part.first).astype(np.int32)))
        is_sound[batch] = way.back(np.where(is_arc, levels[asked], -1)) == levels[batch] - 1
        sent += 8 * int(len(batch) - way.counts[comm.rank]) + 4 * int(len(asked) - way.arriving[comm.rank])
    return is_sound, sent


@compiled
def _are_arcs(rows: Csr, sources: Array, targets: Array) -> Array:
    found = np.empty(len(sources), np.bool_)
    for index in range(len(sources)):
        low, high = rows.first_edge(sources[index]), rows.first_edge(sources[index] + 1)
        at = low + np.searchsorted(rows.targets[low:high], targets[index])
        found[index] = at < high and rows.targets[at] == targets[index]
    return found
