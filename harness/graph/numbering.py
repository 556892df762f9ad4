"""Gives the vertices of an edge list their indices, in ascending order of label."""

from collections.abc import Hashable, Sequence

import numpy as np

from harness.graph.adjacency import require_room
from harness.graph.random import mix
from harness.graph.sorting import EdgeBlock
from harness.support.arrays import Array
from harness.support.errors import InputError
from harness.support.jit import compiled, helper

_FREE = -1


def number_integers(blocks: list[EdgeBlock]) -> Array:
    """Replaces the signed integer labels in `blocks` with indices, and returns each index's label."""
    ends = [part for block in blocks for part in block if len(part)]
    if not ends:
        return np.empty(0, np.int64)
    low, high = min(int(part.min()) for part in ends), max(int(part.max()) for part in ends)
    # A table over the whole range is fastest, if it costs no more than the edges themselves.
    is_dense = high - low < sum(map(len, ends)) + 2**16
    del ends
    labels = _number_by_table(blocks, low, high) if is_dense else _number_by_hashing(blocks)
    require_room(len(labels), 0, "the graph")
    return labels


def label_array(labels: Sequence[Hashable]) -> Array:
    """64-bit integers where all fit, and otherwise the objects as they are."""
    if all(map(_is_integer, labels)):
        numbers = [int(label) for label in labels]  # type: ignore[call-overload]
        low, high = min(numbers, default=0), max(numbers, default=0)
        for dtype in (np.int64, np.uint64):
            if np.iinfo(dtype).min <= low and high <= np.iinfo(dtype).max:
                return np.array(numbers, dtype)
    return np.fromiter(labels, object, len(labels))


def _is_integer(label: Hashable) -> bool:
    if isinstance(label, np.timedelta64):  # NumPy calls it an integer, whatever its unit
        return isinstance(label.item(), int)
    return isinstance(label, int | np.integer) and not isinstance(label, bool)


def sort_labels(labels: Array, blocks: list[EdgeBlock]) -> Array:
    """Renumbers `blocks`, which index `labels`, by ascending label. Equal labels become one vertex."""
    try:
        ordered, rank = np.unique(labels, return_inverse=True)
    except TypeError:
        examples = " and ".join({isinstance(label, str): repr(label) for label in labels[::-1]}.values())
        raise InputError(
            f"labels must be all numbers or all text, and these have {examples}; "
            "convert them to one type, or use Graph.from_networkx, which takes any labels"
        ) from None
    _renumber(blocks, rank.astype(np.int32))
    return ordered


def _renumber(blocks: list[EdgeBlock], table: Array, low: int = 0) -> None:
    for position, (sources, targets) in enumerate(blocks):
        blocks[position] = (look_up(sources, table, low), look_up(targets, table, low))


def _number_by_table(blocks: list[EdgeBlock], low: int, high: int) -> Array:
    seen = np.zeros(high - low + 1, np.bool_)
    for block in blocks:
        for ends in block:
            _mark(ends, seen, low)
    if not seen.all():
        _renumber(blocks, np.cumsum(seen, dtype=np.int32) - 1, low)
    elif low != 0:  # most files count from 1, and need no table that would miss the cache
        for position, (sources, targets) in enumerate(blocks):
            blocks[position] = (_lowered(sources, low), _lowered(targets, low))
    return np.flatnonzero(seen) + low


def _number_by_hashing(blocks: list[EdgeBlock]) -> Array:
    table, count = np.full((1024, 2), _FREE, np.int64), 0
    for position, (sources, targets) in enumerate(blocks):
        sources, table, count = _intern(sources, table, count)
        targets, table, count = _intern(targets, table, count)
        blocks[position] = (sources, targets)
    used = table[table[:, 1] != _FREE]
    labels = np.empty(count, np.int64)
    labels[used[:, 1]] = used[:, 0]
    del table, used
    return sort_labels(labels, blocks)


@compiled
def _mark(labels: Array, seen: Array, low: int) -> None:
    for label in labels:
        seen[label - low] = True


@compiled
def _lowered(labels: Array, low: int) -> Array:
    indices = np.empty(len(labels), np.int32)
    for position in range(len(labels)):
        indices[position] = labels[position] - low
    return indices


@compiled
def look_up(labels: Array, table: Array, low: int) -> Array:
    indices = np.empty(len(labels), np.int32)
    for position in range(len(labels)):
        indices[position] = table[labels[position] - low]
    return indices


@helper
def _slot(table: Array, label: int) -> int:
    slot = mix(label) & (len(table) - 1)
    while table[slot, 1] != _FREE and table[slot, 0] != label:
        slot = (slot + 1) & (len(table) - 1)
    return slot


@compiled
def _intern(labels: Array, table: Array, count: int) -> tuple[Array, Array, int]:
    """Numbers labels as they first appear, in an open-addressing table of (label, number)."""
    numbers = np.empty(len(labels), np.int32)
    for position in range(len(labels)):
        if 3 * count > 2 * len(table):
            full, table = table, np.full((2 * len(table), 2), _FREE, np.int64)
            for old in range(len(full)):
                if full[old, 1] != _FREE:
                    slot = _slot(table, full[old, 0])
                    table[slot, 0], table[slot, 1] = full[old, 0], full[old, 1]
        slot = _slot(table, labels[position])
        if table[slot, 1] == _FREE:
            table[slot, 0], table[slot, 1] = labels[position], count
            count += 1
        numbers[position] = table[slot, 1]
    return numbers, table, count
