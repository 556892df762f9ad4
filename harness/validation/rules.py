"""The rules that a right answer obeys, as compiled checks. They share no code with any search.

Levels are right if the root alone has level 0, no arc leaves the reached set or skips a level, and every
other reached vertex has an arc from the level before. These are Graph500's rules with each edge read in
its own direction: "the ends differ by at most one level" becomes "an arc descends by at most one".
Parents are right if each is such an arc's source, which also rules out cycles.
"""

import numpy as np

from harness.graph.graph import Graph
from harness.support.arrays import Array
from harness.support.jit import compiled, helper
from harness.validation.in_parts import Parts

(
    SOUND,
    _ROOT_LEVEL,
    _IMPOSSIBLE_LEVEL,
    _LEFT_OUT,
    _TOO_DEEP,
    _UNSUPPORTED,
    _ROOT_PARENT,
    _STRAY_PARENT,
    _BAD_PARENT,
    _NOT_MARKED,
    _WRONGLY_MARKED,
) = range(11)
FAULTS = {
    _ROOT_LEVEL: "is the root, but has level {level}",
    _IMPOSSIBLE_LEVEL: "has the impossible level {level}",
    _LEFT_OUT: "is unreached, but the reached vertex {other} has an edge to it",
    _TOO_DEEP: "has level {level}, but vertex {other} on level {other_level} has an edge to it",
    _UNSUPPORTED: "has level {level}, but no edge from the level before",
    _ROOT_PARENT: "is the root, but is not its own parent",
    _STRAY_PARENT: "is unreached, but has a parent",
    _BAD_PARENT: "has a parent (index {parent}) that is not its neighbour on the level before",
    _NOT_MARKED: "is reachable, but is not marked",
    _WRONGLY_MARKED: "is marked, but is not reachable",
}
_DEEPEST_IN_A_BYTE = 125

Fault = tuple[
    int, int, int
]  # its kind, the vertex that shows it, and the other end of an arc that is involved


def check_levels(graph: Graph, root: int, levels: Array, parts: Parts) -> Fault:
    """A vertex's mark is twice its level, plus 1 once an arc from the level before has been seen.

    Threads that race for a mark write the same value, and either value that they read has the right level.
    """
    if levels[root] != 0:
        return _ROOT_LEVEL, root, root
    found = parts.map(_find_impossible, levels, root)
    if (vertex := next((vertex for vertex, _ in found if vertex >= 0), -1)) >= 0:
        return _IMPOSSIBLE_LEVEL, vertex, vertex
    is_shallow = max(depth for _, depth in found) <= _DEEPEST_IN_A_BYTE
    marks = np.empty(len(levels), np.uint8 if is_shallow else np.uint32)  # bytes are thrice the speed
    parts.map(_mark, levels, marks, 256**marks.itemsize - 2)
    fault = first_of(parts.map(_follow_arcs, graph.offsets, graph.targets, levels, marks))
    return fault if fault[0] else first_of(parts.map(_find_unsupported, levels, marks))


def first_of(faults: list[Fault]) -> Fault:
    return next((fault for fault in faults if fault[0] != SOUND), faults[0])


@compiled
def _find_impossible(levels: Array, root: int, start: int, stop: int) -> tuple[int, int]:
    """A vertex or -1, and the greatest level."""
    depth = 0
    for vertex in range(start, stop):
        if vertex != root and levels[vertex] != -1 and not 0 < levels[vertex] < len(levels):
            return vertex, depth
        depth = max(depth, levels[vertex])
    return -1, depth


@compiled
def _mark(levels: Array, marks: Array, unreached: int, start: int, stop: int) -> None:
    for vertex in range(start, stop):
        marks[vertex] = unreached if levels[vertex] < 0 else 2 * levels[vertex]


@compiled
def _follow_arcs(offsets: Array, targets: Array, levels: Array, marks: Array, start: int, stop: int) -> Fault:
    for source in range(start, stop):
        if levels[source] >= 0:
            below = 2 * (levels[source] + 1)
            for arc in range(offsets[source], offsets[source + 1]):
                target = np.uint32(targets[np.uint64(arc)])
                mark = marks[target]
                if mark == below:
                    marks[target] = below + 1
                elif mark > below + 1:
                    return (_LEFT_OUT if levels[target] < 0 else _TOO_DEEP), int(target), source
    return SOUND, start, start


@compiled
def _find_unsupported(levels: Array, marks: Array, start: int, stop: int) -> Fault:
    for vertex in range(start, stop):
        if levels[vertex] > 0 and not marks[vertex] & 1:
            return _UNSUPPORTED, vertex, vertex
    return SOUND, start, start


@compiled
def count_reached(offsets: Array, reached: Array, start: int, stop: int) -> tuple[int, int]:
    """The vertices, and the arcs that leave them."""
    vertices = arcs = 0
    for vertex in range(start, stop):
        vertices += reached[vertex]
        arcs += reached[vertex] * (offsets[vertex + 1] - offsets[vertex])
    return vertices, arcs


@compiled
def check_parents(
    offsets: Array,
    targets: Array,
    directed: bool,
    root: int,
    levels: Array,
    parents: Array,
    start: int,
    stop: int,
) -> Fault:
    """Against levels that are known to be right."""
    count = len(levels)
    for vertex in range(start, stop):
        parent = parents[vertex]
        if vertex == root and parent != root:
            return _ROOT_PARENT, vertex, vertex
        if levels[vertex] < 0 and parent != -1:
            return _STRAY_PARENT, vertex, vertex
        if levels[vertex] > 0:
            is_above = 0 <= parent < count and levels[parent] == levels[vertex] - 1
            # An edge is in the vertex's own row too, which is read in order and is seldom a hub's.
            source, target = (int(parent), vertex) if directed else (vertex, int(parent))
            if not is_above or not _has_arc(offsets, targets, source, target):
                return _BAD_PARENT, vertex, vertex
    return SOUND, start, start


@helper
def _has_arc(offsets: Array, targets: Array, source: int, target: int) -> bool:
    low, high = offsets[source], offsets[source + 1]
    while low < high:
        middle = (low + high) // 2
        if targets[middle] == target:
            return True
        low, high = (middle + 1, high) if targets[middle] < target else (low, middle)
    return False


@compiled
def flood(offsets: Array, targets: Array, root: int) -> Array:
    flooded = np.zeros(len(offsets) - 1, np.bool_)
    flooded[root] = True
    wet = [root]
    for source in wet:
        for target in targets[offsets[source] : offsets[source + 1]]:
            if not flooded[target]:
                flooded[target] = True
                wet.append(target)
    return flooded


@compiled
def true_levels(offsets: Array, targets: Array, root: int) -> Array:
    levels, queue = np.full(len(offsets) - 1, -1, np.int32), np.empty(len(offsets) - 1, np.int32)
    levels[root], queue[0] = 0, root
    head, tail = 0, 1
    while head < tail:
        source = queue[head]
        head += 1
        for target in targets[offsets[source] : offsets[source + 1]]:
            if levels[target] < 0:
                levels[target], queue[tail] = levels[source] + 1, target
                tail += 1
    return levels


@compiled
def check_reached(offsets: Array, targets: Array, root: int, claimed: Array) -> tuple[int, int]:
    """A reached set carries no proof of itself, so this floods the graph and compares."""
    flooded = flood(offsets, targets, root)
    for vertex in range(len(claimed)):
        if flooded[vertex] != claimed[vertex]:
            return (_NOT_MARKED if flooded[vertex] else _WRONGLY_MARKED), vertex
    return SOUND, root
