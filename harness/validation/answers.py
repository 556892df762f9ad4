"""Proves an answer right, or names a vertex that shows it wrong.

From one root, the levels and the reached set are unique. So once one answer is proved, a later one need only
equal it, which their SHA-256 digests show. One that differs gets the whole proof. Parents are not unique, and
are checked each time.
"""

import hashlib
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from harness.engines.ranks.spread import SpreadArray
from harness.graph.graph import Graph
from harness.plugin.answer import Answer, Answers, CheckedElsewhere
from harness.support.arrays import Array
from harness.validation import rules
from harness.validation.in_parts import Cpus, Parts
from harness.validation.on_ranks import check_slice


class WrongAnswerError(Exception):
    """The message names a vertex by its label wherever one shows the fault."""


class Counts(NamedTuple):
    vertices: int
    edges: int  # among the reached vertices, an undirected one counted once
    depth: int  # -1 for a reachability search


# The answers that are proved on one graph, by their root, their kind and their digest.
Proofs = dict[tuple[int, str, bytes], Counts]


@dataclass(frozen=True)
class Coverage:
    reached: Array  # a mask, or nothing if the answer is spread over ranks
    vertices: int
    edges: int
    depth: int
    levels: Array | None = None  # the answer's own array
    sent_bytes: int = 0  # between ranks, for the proof

    def widths(self) -> Array | None:
        """The vertices of each level."""
        return None if self.levels is None else np.bincount(self.levels[self.reached])


def validate(
    graph: Graph,
    root: int,
    answer: Answer,
    answers: Answers,
    with_parents: bool = False,
    proofs: Proofs | None = None,
    cpus: Cpus = list,
) -> Coverage:
    """Raises WrongAnswerError unless the answer is right. It adds to `proofs`, and may use `cpus`."""
    proofs = {} if proofs is None else proofs
    if isinstance(answer.found, CheckedElsewhere):
        return _coverage_of_claim(graph, root, answer.found, Parts.of(graph, cpus))
    are_parents_spread = isinstance(answer.parents, SpreadArray) or (
        answer.parents is None and not with_parents
    )
    if isinstance(answer.found, SpreadArray) and are_parents_spread:
        return _validate_spread(graph, root, answer.found, answer.parents is not None)
    parts = Parts.of(graph, cpus)
    if answers == "reached":
        reached = _checked_array(graph, "reached set", answer.found, "biu") != 0
        return _validate_reached(graph, root, reached, proofs, parts)
    levels = _checked_array(graph, "levels", answer.found, "i")
    is_given = with_parents or answer.parents is not None
    parents = _checked_array(graph, "parents", answer.parents, "i") if is_given else None
    coverage = _validate_levels(graph, root, levels, proofs, parts)
    if parents is not None:
        fault, vertex, _ = rules.first_of(
            parts.map(
                rules.check_parents, graph.offsets, graph.targets, graph.directed, root, levels, parents
            )
        )
        _require_sound(graph, fault, vertex, parent=parents[vertex])
    return coverage


def wrong_levels(graph: Graph, root: int, answer: Answer) -> int | None:
    """How many reachable vertices lack their true level, if the answer is an array of levels at all."""
    levels = answer.found
    if not isinstance(levels, np.ndarray) or levels.shape != (graph.num_vertices,):
        return None
    true = rules.true_levels(graph.offsets, graph.targets, root)
    return int(np.count_nonzero((levels != true) & (true >= 0)))


def _validate_levels(graph: Graph, root: int, levels: Array, proofs: Proofs, parts: Parts) -> Coverage:
    narrowed = levels.astype(np.int32, copy=False)
    levels = narrowed if narrowed is levels or np.array_equal(narrowed, levels) else levels
    key, reached = (root, levels.dtype.str, _digest(levels, parts)), levels >= 0
    if key not in proofs:
        fault, vertex, other = rules.check_levels(graph, root, levels, parts)
        label = repr(graph.label_of(other))
        _require_sound(graph, fault, vertex, level=levels[vertex], other=label, other_level=levels[other])
        proofs[key] = _counts(graph, reached, int(levels.max()), parts)
    return Coverage(reached, *proofs[key], levels)


def _validate_reached(graph: Graph, root: int, reached: Array, proofs: Proofs, parts: Parts) -> Coverage:
    key = (root, "reached", _digest(reached, parts))
    if key not in proofs:
        _require_sound(graph, *rules.check_reached(graph.offsets, graph.targets, root, reached))
        proofs[key] = _counts(graph, reached, -1, parts)
    return Coverage(reached, *proofs[key])


def _require_sound(graph: Graph, fault: int, vertex: int, **details: object) -> None:
    if fault != rules.SOUND:
        raise WrongAnswerError(f"vertex {graph.label_of(vertex)!r} {rules.FAULTS[fault].format(**details)}")


def _coverage_of_claim(graph: Graph, root: int, claim: CheckedElsewhere, parts: Parts) -> Coverage:
    """Its answer is not to be had, but its size shows that it searched this graph from this root."""
    reached = rules.flood(graph.offsets, graph.targets, root)
    if not claim.has_passed:
        raise WrongAnswerError(f"{claim.verifier} rejected the answer")
    if claim.reached != reached.sum():
        raise WrongAnswerError(f"it reached {claim.reached} vertices, and {reached.sum()} are reachable")
    return Coverage(reached, *_counts(graph, reached, -1, parts))


def _digest(answer: Array, parts: Parts) -> bytes:
    digests = parts.map(lambda start, stop: hashlib.sha256(answer[start:stop].data).digest())
    return hashlib.sha256(b"".join(digests)).digest()


def _counts(graph: Graph, reached: Array, depth: int, parts: Parts) -> Counts:
    vertices, arcs = map(sum, zip(*parts.map(rules.count_reached, graph.offsets, reached), strict=True))
    return Counts(vertices, arcs if graph.directed else arcs // 2, depth)


def _validate_spread(graph: Graph, root: int, levels: SpreadArray, with_parents: bool) -> Coverage:
    checks = levels.team.call(levels.kept, check_slice, root, with_parents)
    for check in checks:
        if check.fault:
            raise WrongAnswerError(f"vertex {graph.label_of(check.vertex)!r} {check.fault}")
    _, _, reached, arcs, depths, sent = zip(*checks, strict=True)
    edges = sum(arcs) // (1 if graph.directed else 2)
    return Coverage(np.empty(0, np.bool_), sum(reached), edges, max(depths), sent_bytes=sum(sent))


def _checked_array(graph: Graph, name: str, given: object, kinds: str) -> Array:
    array = np.asarray(given)
    if array.shape != (graph.num_vertices,) or array.dtype.kind not in kinds:
        found = "None" if given is None else f"{array.dtype} of shape {array.shape}"
        wanted = "booleans" if "b" in kinds else "signed integers"
        raise WrongAnswerError(f"the {name} must be {graph.num_vertices} {wanted}, not {found}")
    return np.require(array, requirements=["C", "W"])
