"""Puts edges in order of source and then of target, by a radix sort.

numpy's sort is as quick at its best, but five times as slow on AMD's Zen 4, where it picks AVX-512.
"""

import numpy as np

from harness.support.arrays import Array
from harness.support.jit import compiled, helper

# Sources and targets of some edges. Readers hand over many such blocks, to spare a copy of the whole.
EdgeBlock = tuple[Array, Array]

# A pass writes to one place for each value of a digit, and all of those must stay in the cache.
DIGIT_BITS = 11
# The first pass makes groups of about this many keys, which the later ones sort within the cache.
GROUP_KEYS = 2**14
# numpy sorts up to this many, which spares a first call on a small graph the compiling.
FEW_KEYS = 2**12


def sort_edges(blocks: list[EdgeBlock], bits: int, directed: bool, keys: Array) -> None:
    """Fills `keys` with `source << bits | target`, ascending, and empties `blocks` to free their memory.

    The source of an undirected edge is its lower end.
    """
    if len(keys) <= FEW_KEYS:
        _sort_few(blocks, bits, directed, keys)
        return
    group_bits = min(bits, DIGIT_BITS, (len(keys) // GROUP_KEYS).bit_length())
    shift = 2 * bits - group_bits
    sizes = np.zeros(2**group_bits, np.int64)
    for position in range(len(blocks)):
        sources, targets = (np.require(ends, np.int32, ["C", "W"]) for ends in blocks[position])
        blocks[position] = (sources, targets)
        _count(sources, targets, directed, bits, shift, sizes)
        del sources, targets
    cursors = np.cumsum(sizes) - sizes
    blocks.reverse()  # edges that came in order stay so
    while blocks:
        _deal(*blocks.pop(), directed, bits, shift, cursors, keys)
    spare, counts = np.empty(sizes.max(), np.int64), np.empty(2**DIGIT_BITS, np.int64)
    for stop, size in zip(cursors, sizes, strict=True):
        _sort_group(keys[stop - size : stop], shift, spare[:size], counts)


def _sort_few(blocks: list[EdgeBlock], bits: int, directed: bool, keys: Array) -> None:
    start = 0
    while blocks:
        ends = np.array(blocks.pop(), np.int64)
        sources, targets = ends if directed else np.sort(ends, axis=0)
        keys[start : start + len(sources)] = sources << bits | targets
        start += len(sources)
    keys.sort()


@helper
def _key(source: int, target: int, directed: bool, bits: int) -> int:
    return source << bits | target if directed else min(source, target) << bits | max(source, target)


@compiled
def _count(sources: Array, targets: Array, directed: bool, bits: int, shift: int, sizes: Array) -> None:
    for edge in range(len(sources)):
        sizes[np.uint64(_key(sources[edge], targets[edge], directed, bits) >> shift)] += 1


@compiled
def _deal(
    sources: Array, targets: Array, directed: bool, bits: int, shift: int, cursors: Array, keys: Array
) -> None:
    for edge in range(len(sources)):
        key = _key(sources[edge], targets[edge], directed, bits)
        _append(keys, cursors, key >> shift, key)


@helper
def _append(keys: Array, cursors: Array, digit: int, key: int) -> None:
    place = cursors[np.uint64(digit)]
    keys[np.uint64(place)] = key
    cursors[np.uint64(digit)] = place + 1


@helper
def _is_ascending(keys: Array) -> bool:
    position = 1
    while position < len(keys) and keys[position - 1] <= keys[position]:
        position += 1
    return position >= len(keys)


@compiled
def _sort_group(keys: Array, bits: int, spare: Array, counts: Array) -> None:
    """The keys differ only in their lowest `bits`."""
    if _is_ascending(keys):
        return
    passes = -(-bits // DIGIT_BITS)
    width = -(-bits // passes)
    mask = (1 << width) - 1
    for shift in range(0, passes * width, width):
        for digit in range(mask + 1):
            counts[digit] = 0
        for key in keys:
            counts[np.uint64(key >> shift & mask)] += 1
        total = 0
        for digit in range(mask + 1):
            counts[digit], total = total, total + counts[digit]
        for key in keys:
            _append(spare, counts, key >> shift & mask, key)
        keys, spare = spare, keys
    for position in range(len(keys) if passes % 2 else 0):
        spare[position] = keys[position]
