"""Finds the arrays in a kernel's state, names them, and gives them addresses of the model's own.

So nothing depends on where they really lie. Memory that no array of the state covers, such as a global
table, counts as read-only, and gets its addresses a page at a time.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.array_utils import byte_bounds

from harness.engines.model import sites
from harness.engines.model.core import Core, routine, scattered, stay_apart, words_at
from harness.engines.model.fibers import STACK_BYTES
from harness.engines.model.hardware.caches import LINE_BITS
from harness.support.arrays import LINE_BYTES, Array
from harness.support.jit import helper

# A row of the table. WRITABLE is a mask for the line's number, and line 0 of the directory stays empty.
# NUMBER is its place in the state, which is the same in every process.
# SURCHARGE is the profile's cost for each access. HAS_EXTRAS says that it has that, or may have fresh pages.
# CONTENDED is the time that its lines took between cores.
START, END, SHIFT, WRITABLE, NUMBER, SURCHARGE, HAS_EXTRAS, CONTENDED, REGION_WORDS = range(9)
PAGE_BITS = 12
STRAY_PAGES = 2**16
STRAYS_FROM = 2**44
_NEXT_STRAY = 2 * STRAY_PAGES
STRAY_WORDS = _NEXT_STRAY + 1


class Regions(NamedTuple):
    table: Array  # by real address; the last row is for whatever lies outside the others
    names: list[str]  # of the rows before it
    lines: int
    arrays: dict[str, Array]

    @property
    def pages(self) -> int:
        return (self.lines << LINE_BITS >> PAGE_BITS) + 1

    def prepared_pages(self) -> Array:
        """1 for those of arrays that the preparation has written, and for one more that stands for strays."""
        is_written = np.zeros(self.pages + 1, np.int64)
        is_written[-1] = 1
        for array in self.arrays.values():
            if not array.flags.writeable or array.any():
                start, end = (address + self.row_of(array)[SHIFT] for address in byte_bounds(array))
                is_written[start >> PAGE_BITS : (end - 1 >> PAGE_BITS) + 1] = 1
        return is_written

    def item_at(self, address: int) -> tuple[str, tuple[int, ...]] | None:
        """The name of an array that has that byte, and the index."""
        for name, array in self.arrays.items():
            start, end = byte_bounds(array)
            if not start <= address < end:
                continue
            rest, index = address - start, [0] * array.ndim
            for axis in np.argsort(-np.abs(array.strides), kind="stable"):
                if array.shape[axis] > 1 and array.strides[axis]:
                    steps, rest = divmod(rest, abs(array.strides[axis]))
                    index[axis] = steps if array.strides[axis] > 0 else array.shape[axis] - 1 - steps
            if rest < array.itemsize and all(
                0 <= at < size for at, size in zip(index, array.shape, strict=True)
            ):
                return name, tuple(index)
        return None

    def describe(self, address: int) -> str:
        if (item := self.item_at(address)) is None:
            return "nothing that anyone can write"
        name, index = item
        return f"{name}[{', '.join(map(str, index))}], which is {self.arrays[name][index]}"

    def row_of(self, array: Array) -> Array:
        return np.asarray(self.table[np.searchsorted(self.table[:-1, END], array.ctypes.data, "right")])


def find_regions(roots: dict[str, Any]) -> Regions:
    arrays = {
        name: array for root in roots for name, array in parts_of(root, roots[root], np.ndarray) if array.size
    }
    # Views that share memory or a cache line form one region, with the place and the name of the first.
    merged: list[list[int]] = []
    owners = [array if array.base is None else array.base for array in arrays.values()]
    spans = [
        (*byte_bounds(array), order, array.flags.writeable) for order, array in enumerate(arrays.values())
    ]
    for start, end, order, is_writable in sorted(spans):
        is_beside = bool(merged) and owners[order] is owners[merged[-1][2]]
        if merged and start < merged[-1][1] + (merged[-1][0] - merged[-1][1]) % (1 << LINE_BITS) * is_beside:
            last = merged[-1]
            last[1:] = max(last[1], end), min(last[2], order), last[3] or is_writable
        else:
            merged.append([start, end, order, is_writable])
    table = np.zeros((len(merged) + 1, REGION_WORDS), np.int64)
    address = LINE_BYTES  # line 0 would match an empty cache
    for row, (start, end, order, is_writable) in sorted(enumerate(merged), key=lambda pair: pair[1][2]):
        table[row, :SURCHARGE] = start, end, address - start, -is_writable, order + 1
        address += -(-(end - start) // LINE_BYTES) * LINE_BYTES + LINE_BYTES
    return Regions(table, [list(arrays)[region[2]] for region in merged], address >> LINE_BITS, arrays)


def parts_of(name: str, value: Any, kind: type) -> Iterator[tuple[str, Any]]:
    if isinstance(value, kind):
        yield name, value
    elif isinstance(value, tuple):
        for field, item in zip(getattr(value, "_fields", range(len(value))), value, strict=True):
            yield from parts_of(f"{name}.{field}", item, kind)


@routine
def _search(core: Core, address: int) -> int:
    stay_apart()
    row = core.regions
    while words_at(row)[END]:
        if words_at(row)[START] <= address < words_at(row)[END]:
            return int(row)
        row += REGION_WORDS * 8
    page = address >> PAGE_BITS
    if core.context - STACK_BYTES <= address < core.context:
        words_at(row)[SHIFT] = STRAYS_FROM - 64 - address  # one place, since the host decides its layout
        return int(row)
    strays, slot = words_at(core.strays), scattered(page) % STRAY_PAGES
    while strays[2 * slot] not in (0, page + 1) and strays[_NEXT_STRAY] < STRAY_PAGES // 2:
        slot = (slot + 1) % STRAY_PAGES
    if strays[2 * slot] != page + 1:
        strays[2 * slot], strays[2 * slot + 1] = page + 1, strays[_NEXT_STRAY]
        strays[_NEXT_STRAY] += 1
    words_at(row)[SHIFT] = STRAYS_FROM + (strays[2 * slot + 1] - page << PAGE_BITS)
    return int(row)


@helper
def index_of(core: Core, row: int) -> int:
    return int((row - core.regions) // (8 * REGION_WORDS))


@helper
def row_at(core: Core, address: int, site: int) -> int:
    """The address of the row. A site mostly keeps to one array."""
    hints, number = words_at(core.hints), sites.number_of(site)
    if not words_at(hints[number])[START] <= address < words_at(hints[number])[END]:
        hints[number] = _search(core, address)
    return int(hints[number])
