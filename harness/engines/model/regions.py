"""Finds the arrays in a kernel's state, names them, and gives them addresses of the model's own."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.array_utils import byte_bounds

from harness.engines.model.memory import LINE_BITS
from harness.support.arrays import LINE_BYTES, Array


class Regions(NamedTuple):
    table: Array  # rows of START, END, SHIFT and IS_WRITABLE, by real address
    lines: int
    arrays: dict[str, Array]

    def describe(self, address: int) -> str:
        for name, array in self.arrays.items():
            start, end = byte_bounds(array)
            if start <= address < end and array.flags.c_contiguous:
                index = np.unravel_index((address - start) // array.itemsize, array.shape)
                return f"{name}[{', '.join(map(str, index))}], which is {array[index]}"
        return "nothing that it has loaded"


def find_regions(**roots: Any) -> Regions:
    arrays = {name: array for root in roots for name, array in _arrays_in(root, roots[root])}
    # Views of the same memory form one region, which takes the place of the first of them.
    merged: list[list[int]] = []
    spans = [
        (*byte_bounds(array), order, array.flags.writeable) for order, array in enumerate(arrays.values())
    ]
    for start, end, order, is_writable in sorted(spans):
        if merged and start < merged[-1][1]:
            last = merged[-1]
            last[1:] = max(last[1], end), min(last[2], order), last[3] or is_writable
        else:
            merged.append([start, end, order, is_writable])
    address = LINE_BYTES  # line 0 would match an empty cache
    for region in sorted(merged, key=lambda region: region[2]):
        region[2] = address - region[0]
        address += -(-(region[1] - region[0]) // LINE_BYTES) * LINE_BYTES + LINE_BYTES
    sentinel = [2**63 - 1, 2**63 - 1, 0, 0]
    return Regions(np.array([*merged, sentinel], np.int64), address >> LINE_BITS, arrays)


def _arrays_in(name: str, value: Any) -> Iterator[tuple[str, Array]]:
    if isinstance(value, np.ndarray) and value.size:
        yield name, value
    elif isinstance(value, tuple):
        for field, item in zip(getattr(value, "_fields", range(len(value))), value, strict=True):
            yield from _arrays_in(f"{name}.{field}", item)
