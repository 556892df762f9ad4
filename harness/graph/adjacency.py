"""Compressed sparse rows: building them from edges, and checking those that come from outside."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from harness.graph.sorting import EdgeBlock, sort_edges
from harness.support import host
from harness.support.arrays import Array, aligned_zeros
from harness.support.errors import InputError
from harness.support.jit import compiled

MAX_VERTICES = 2**31 - 1
# Dealing writes to one place for each group, and all of those must stay in the cache.
_GROUP_BITS = 10


class Adjacency(NamedTuple):
    """Each row is ascending and holds no self-loop. An undirected edge is in both of its rows."""

    offsets: Array
    targets: Array
    self_loops: int = 0
    duplicates: int = 0


def require_indices(vertices: int, subject: str) -> None:
    if vertices > MAX_VERTICES:
        count = f"{vertices:,}" if vertices < 2**64 else f"about 2^{vertices.bit_length() - 1}"
        raise InputError(f"{subject} has {count} vertices; the limit is 2^31 - 1 = {MAX_VERTICES:,}")


def require_room(vertices: int, edges: float, subject: str) -> None:
    """Refuses a graph that cannot be built, before anything is allocated for it."""
    require_indices(vertices, subject)
    # Offsets, labels and cursors; then the edge list and its sort keys.
    needed = 28 * vertices + 16 * min(edges, 2**80)
    host.require_memory(needed, f"{subject}, with {vertices:,} vertices and {int(edges):,} edges,")


def from_blocks(blocks: list[EdgeBlock], vertices: int, directed: bool) -> Adjacency:
    """Empties `blocks` as it goes, to free their memory. Every index must be below `vertices`.

    One sort of 64-bit keys orders the rows and each row's neighbours at once, which beats scattering the
    arcs and then sorting every row. The targets overwrite the keys in place.
    """
    edges, bits = sum(len(sources) for sources, _ in blocks), max(int(vertices) - 1, 1).bit_length()
    storage = np.empty(2 * edges, np.int32)
    sort_edges(blocks, bits, directed, storage.view(np.int64))
    offsets = np.zeros(vertices + 1, np.int64)
    self_loops = _unpack(storage.view(np.int64), bits, offsets, storage)
    duplicates = edges - self_loops - int(offsets[-1])
    if not directed:
        _mirror(offsets, storage)
    storage.resize(offsets[-1], refcheck=False)
    return Adjacency(offsets, storage, self_loops, duplicates)


def from_rows(offsets: Array, targets: Array) -> Adjacency:
    """Checks and copies the arcs of rows that may be unsorted, or hold self-loops and duplicates."""
    check_rows(offsets, targets)
    return from_blocks([(row_of_each_arc(offsets), targets)], len(offsets) - 1, directed=True)


def check_rows(offsets: Array, targets: Array, columns: int | None = None) -> None:
    """Compiled kernels check no bounds, so nothing may reach them without passing here.

    `columns` is the whole graph's number of vertices, if the rows are only a slice of it.
    """
    for name, array in (("offsets", offsets), ("targets", targets)):
        if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
            raise InputError(f"{name} must be integers in one dimension, not {array.dtype} {array.shape}")
    vertices = len(offsets) - 1
    if vertices < 0 or offsets[0] != 0:
        raise InputError("offsets must start at 0")
    require_room(vertices, 0, "the graph")
    if len(falls := np.flatnonzero(offsets[1:] < offsets[:-1])):
        at = falls[0]
        raise InputError(f"offsets fall from {offsets[at]} to {offsets[at + 1]} at position {at + 1}")
    if offsets[-1] != len(targets):
        raise InputError(f"offsets end at {offsets[-1]}, but there are {len(targets)} targets")
    last = (vertices if columns is None else columns) - 1
    if (at := first_outside(targets, 0, last)) is not None:
        raise InputError(f"target {targets[at]} at position {at} is outside 0..{last}")


def first_outside(values: Array, low: int, high: int) -> int | None:
    if not len(values) or (low <= int(values.min()) and int(values.max()) <= high):
        return None
    return int(np.argmax((values < low) | (values > high)))


def row_of_each_arc(offsets: Array) -> Array:
    return np.repeat(np.arange(len(offsets) - 1, dtype=np.int32), np.diff(offsets).astype(np.int64))


def edges_once(offsets: Array, targets: Array, directed: bool) -> Array:
    """Rows of two indices. An undirected edge has one row."""
    arcs = np.column_stack([row_of_each_arc(offsets), targets])
    return arcs if directed else arcs[arcs[:, 0] < arcs[:, 1]]


def transposed(arcs: Adjacency) -> Adjacency:
    """The rows are read in order, so the new ones come out ascending."""
    counts = aligned_zeros(len(arcs.offsets) + 1, np.uint32 if len(arcs.targets) < 2**32 else np.int64)
    targets = aligned_zeros(len(arcs.targets), np.int32)
    _transpose(arcs.offsets, arcs.targets.view(np.uint32), counts, targets)
    return Adjacency(counts[:-1].astype(np.int64), targets)


@compiled
def _transpose(offsets: Array, targets: Array, ends: Array, sources: Array) -> None:
    """Leaves the new offsets in `ends[:-1]`."""
    counts, cursors = ends[2:], ends[1:]
    for target in targets:
        counts[target] += 1
    for vertex in range(1, len(ends)):
        ends[vertex] += ends[vertex - 1]
    for source in range(len(offsets) - 1):
        for arc in range(offsets[source], offsets[source + 1]):
            target = targets[np.uint64(arc)]
            sources[cursors[target]] = source
            cursors[target] += 1


def symmetrised(arcs: Adjacency) -> Adjacency:
    """Makes an edge of every arc. An arc whose reverse is there too counts as a duplicate."""
    edges = from_blocks(
        [(row_of_each_arc(arcs.offsets), arcs.targets)], len(arcs.offsets) - 1, directed=False
    )
    return edges._replace(self_loops=arcs.self_loops, duplicates=arcs.duplicates + edges.duplicates)


def require_symmetry(arcs: Adjacency, name: Callable[[int], str] = "vertex {}".format) -> None:
    source, target = one_way_arc(arcs.offsets, arcs.targets)
    if source >= 0:
        raise InputError(
            f"{name(source)} lists {name(target)}, which does not list it back, in an undirected graph"
        )


@compiled
def one_way_arc(offsets: Array, targets: Array) -> tuple[int, int]:
    """An arc whose reverse is missing, or (-1, -1). Ascending sources meet each row in its own order."""
    expected = offsets[:-1].copy()
    for source in range(len(expected)):
        for arc in range(offsets[source], offsets[source + 1]):
            target = targets[arc]
            if expected[target] == offsets[target + 1] or targets[expected[target]] > source:
                return source, target
            if targets[expected[target]] < source:
                return target, targets[expected[target]]
            expected[target] += 1
    return -1, -1


@compiled
def _unpack(keys: Array, bits: int, offsets: Array, targets: Array) -> int:
    """Leaves out duplicates and self-loops, and returns the number of self-loops."""
    kept, self_loops, previous = 0, 0, -1
    for key in keys:
        source, target = key >> bits, key & (1 << bits) - 1
        targets[kept] = target
        kept += (key != previous) & (source != target)
        self_loops += source == target
        offsets[source + 1] = kept
        previous = key
    for vertex in range(1, len(offsets)):  # an empty row ends where the one before it does
        offsets[vertex] = max(offsets[vertex], offsets[vertex - 1])
    return self_loops


def _mirror(offsets: Array, targets: Array) -> None:
    """Adds the reverse of each arc to rows that hold only their higher neighbours so far.

    Scattering them at once would miss the cache at every arc. So they are first dealt into groups of rows.
    """
    shift = max((len(offsets) - 1).bit_length() - _GROUP_BITS, 0)
    ends, reverses = np.zeros((len(offsets) >> shift) + 2, np.int64), aligned_zeros(int(offsets[-1]))
    _deal_reverses(offsets, targets.view(np.uint32), shift, ends, reverses)
    _insert_reverses(offsets, targets, shift, ends, reverses, np.empty(2**shift, np.int64))


@compiled(wraparound=False)
def _deal_reverses(offsets: Array, targets: Array, shift: int, ends: Array, reverses: Array) -> None:
    """A reverse is `target << 32 | source`. Those of a group lie between two consecutive `ends`."""
    for arc in range(len(reverses)):
        ends[(targets[arc] >> shift) + 1] += 1
    total = 0
    for group in range(1, len(ends)):
        ends[group], total = total, total + ends[group]
    for source in range(len(offsets) - 1):
        for arc in range(offsets[source], offsets[source + 1]):
            group = (targets[arc] >> shift) + 1
            reverses[ends[group]] = np.int64(targets[arc]) << 32 | source
            ends[group] += 1


@compiled(wraparound=False)
def _insert_reverses(
    offsets: Array, targets: Array, shift: int, ends: Array, reverses: Array, cursors: Array
) -> None:
    """From the back, each row moves to its final place, and its lower neighbours fill the gap before it."""
    for group in range(len(ends) - 2, -1, -1):
        first, own, gaps = group << shift, reverses[ends[group] : ends[group + 1]], ends[group + 1]
        cursors[:] = 0
        for reverse in own:
            cursors[(reverse >> 32) - first] += 1
        for vertex in range(min(first + len(cursors), len(offsets) - 1) - 1, first - 1, -1):
            for arc in range(offsets[vertex + 1] - 1, offsets[vertex] - 1, -1):
                targets[arc + gaps] = targets[arc]
            offsets[vertex + 1] += gaps
            gaps -= cursors[vertex - first]
            cursors[vertex - first] = offsets[vertex] + gaps
        for reverse in own:  # their sources ascend
            row = (reverse >> 32) - first
            targets[cursors[row]] = reverse & 0xFFFFFFFF
            cursors[row] += 1
