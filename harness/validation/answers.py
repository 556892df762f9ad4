"""Proves an answer right or names a vertex that shows it wrong. It shares no code with any search.

Levels are right if the root alone has level 0, no arc leaves the reached set or skips a level, and every
other reached vertex has an arc from the level before. These are Graph500's rules with each edge read in
its own direction: "the ends differ by at most one level" becomes "an arc descends by at most one".
Parents are right if each is such an arc's source, which also rules out cycles.
"""

from dataclasses import dataclass, replace

import numpy as np

from harness.engines.ranks.spread import SpreadLevels
from harness.graph.graph import Graph
from harness.plugin.answer import Answer, Answers, CheckedElsewhere
from harness.support.arrays import Array
from harness.support.jit import compiled, helper
from harness.validation.on_ranks import check_slice

(
    _SOUND,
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
_FAULTS = {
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
_NONE = 2**31 - 1


class WrongAnswerError(Exception):
    """The message names a vertex by its label wherever one shows the fault."""


@dataclass(frozen=True)
class Coverage:
    reached: Array  # a mask, or nothing if the answer is spread over ranks
    vertices: int
    edges: int  # among the reached vertices, an undirected one counted once
    depth: int  # -1 for a reachability search
    widths: Array | None = None  # the vertices of each level


def validate(
    graph: Graph, root: int, answer: Answer, answers: Answers, with_parents: bool = False
) -> Coverage:
    """Raises WrongAnswerError unless the answer is right."""
    if isinstance(answer.found, CheckedElsewhere):
        return _coverage_of_claim(graph, root, answer.found)
    if isinstance(answer.found, SpreadLevels):
        return _validate_spread(graph, root, answer.found)
    if answers == "reached":
        reached = _checked_array(graph, "reached set", answer.found, "biu") != 0
        fault, vertex = _check_reached(graph.offsets, graph.targets, root, reached)
        details: dict[str, object] = {}
        depth, widths = -1, None
    else:
        levels = _checked_array(graph, "levels", answer.found, "i")
        is_given = with_parents or answer.parents is not None
        parents = _checked_array(graph, "parents", answer.parents, "i") if is_given else levels[:0]
        fault, vertex, other = _check_levels(graph.offsets, graph.targets, root, levels, parents)
        details = {
            "level": levels[vertex],
            "other": repr(graph.label_of(other)),
            "other_level": levels[other],
        }
        details["parent"] = parents[vertex] if is_given else None
        reached, depth = levels >= 0, int(levels.max())
        widths = np.bincount(levels[reached]) if fault == _SOUND else None
    if fault != _SOUND:
        raise WrongAnswerError(f"vertex {graph.label_of(vertex)!r} {_FAULTS[fault].format(**details)}")
    return replace(_coverage(graph, reached, depth), widths=widths)


def _coverage_of_claim(graph: Graph, root: int, claim: CheckedElsewhere) -> Coverage:
    """Its answer is not to be had, but its size shows that it searched this graph from this root."""
    reached = _flood(graph.offsets, graph.targets, root)
    if not claim.has_passed:
        raise WrongAnswerError(f"{claim.verifier} rejected the answer")
    if claim.reached != reached.sum():
        raise WrongAnswerError(f"it reached {claim.reached} vertices, and {reached.sum()} are reachable")
    return _coverage(graph, reached, -1)


def _coverage(graph: Graph, reached: Array, depth: int) -> Coverage:
    arcs = int(np.diff(graph.offsets) @ reached)
    return Coverage(reached, int(np.count_nonzero(reached)), arcs if graph.directed else arcs // 2, depth)


def _validate_spread(graph: Graph, root: int, levels: SpreadLevels) -> Coverage:
    checks = levels.team.call(levels.kept, check_slice, root)
    for check in checks:
        if check.fault:
            raise WrongAnswerError(f"vertex {graph.label_of(check.vertex)!r} {check.fault}")
    _, _, reached, arcs, depths = zip(*checks, strict=True)
    return Coverage(
        np.empty(0, np.bool_), sum(reached), sum(arcs) // (1 if graph.directed else 2), max(depths)
    )


def _checked_array(graph: Graph, name: str, given: object, kinds: str) -> Array:
    array = np.asarray(given)
    if array.shape != (graph.num_vertices,) or array.dtype.kind not in kinds:
        found = "None" if given is None else f"{array.dtype} of shape {array.shape}"
        wanted = "booleans" if "b" in kinds else "signed integers"
        raise WrongAnswerError(f"the {name} must be {graph.num_vertices} {wanted}, not {found}")
    return np.require(array, requirements=["C", "W"])


@compiled
def _check_levels(
    offsets: Array, targets: Array, root: int, levels: Array, parents: Array
) -> tuple[int, int, int]:
    """Returns a fault, the vertex that shows it, and the other end of the arc if one is involved."""
    count = len(levels)
    if levels[root] != 0:
        return _ROOT_LEVEL, root, root
    for vertex in range(count):
        if vertex != root and levels[vertex] != -1 and not 0 < levels[vertex] < count:
            return _IMPOSSIBLE_LEVEL, vertex, vertex
    # The lowest level from which an arc comes to each vertex. It takes no branch on the random reads.
    lowest = np.full(count, _NONE, np.int32)
    for source in range(count):
        if levels[source] >= 0:
            for arc in range(offsets[source], offsets[source + 1]):
                target = np.uint32(targets[np.uint64(arc)])
                lowest[target] = min(lowest[target], levels[source])
    for vertex in range(count):
        if vertex != root and lowest[vertex] != _NONE and not 0 < levels[vertex] <= lowest[vertex] + 1:
            for source in range(count):
                if levels[source] == lowest[vertex] and _has_arc(offsets, targets, source, vertex):
                    return (_LEFT_OUT if levels[vertex] < 0 else _TOO_DEEP), vertex, source
    for vertex in range(count):
        if levels[vertex] > 0 and lowest[vertex] != levels[vertex] - 1:
            return _UNSUPPORTED, vertex, vertex
    for vertex in range(len(parents)):
        parent = parents[vertex]
        if vertex == root and parent != root:
            return _ROOT_PARENT, vertex, vertex
        if levels[vertex] < 0 and parent != -1:
            return _STRAY_PARENT, vertex, vertex
        if levels[vertex] > 0:
            is_above = 0 <= parent < count and levels[parent] == levels[vertex] - 1
            if not is_above or not _has_arc(offsets, targets, parent, vertex):
                return _BAD_PARENT, vertex, vertex
    return _SOUND, root, root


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
def _flood(offsets: Array, targets: Array, root: int) -> Array:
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
def _check_reached(offsets: Array, targets: Array, root: int, claimed: Array) -> tuple[int, int]:
    """A reached set carries no proof of itself, so this floods the graph and compares."""
    flooded = _flood(offsets, targets, root)
    for vertex in range(len(claimed)):
        if flooded[vertex] != claimed[vertex]:
            return (_NOT_MARKED if flooded[vertex] else _WRONGLY_MARKED), vertex
    return _SOUND, root
