"""Main memory: the vertices, their adjacency arrays, and each SPE's Q and Qnext. All are 16-byte records.

An adjacency array holds copies of its neighbours' records, so that one DMA brings all of them. A mark is a
level, and in its low bits the SPE that wrote it. In a tree every vertex has one copy, which can hold its
mark. In any other graph the mark must be in the vertex array.
"""

from typing import NamedTuple

import numpy as np

from harness.plugin import Array, compiled

# The hardware's limits.
LARGEST_TRANSFER, QUADWORD, MOST_SPES = 16 * 1024, 16, 16
SIZE, ADDRESS = range(2)  # the columns of a DMA list

RECORD_BYTES = 16
POINTER, LENGTH, MARK, ID = range(4)  # the pointer counts records from the start of memory
UNMARKED = -1
SPE_BITS = 4
BLOCK = LARGEST_TRANSFER // RECORD_BYTES
TERMINATE = 2**32 - 1

# Assumed cycles for a record: to read or write its fields, and to look it up in a table.
COPYING, LOOKING_UP = 10, 25


class Plan(NamedTuple):
    vertices: int
    arcs: int
    spes: int
    capacity: int  # of each queue
    double_buffering: bool
    first_neighbour: bool = False
    least_share: int = 0
    marks_in_arrays: bool = False  # the paper's design, on a tree
    visited_bytes: int = 0  # of a bitmap of the first vertices, which follows the queues

    def queue(self, spe: int, is_next: int) -> int:
        """The record at which Q or Qnext starts."""
        return self.vertices + self.arcs + (2 * spe + is_next) * self.capacity

    @property
    def visited_address(self) -> int:
        return self.queue(self.spes, False) * RECORD_BYTES

    @property
    def memory_bytes(self) -> int:
        return self.visited_address + self.visited_bytes


def records_in(memory: Array) -> Array:
    return memory.view(np.int32).reshape(-1, 4)


def install(memory: Array, plan: Plan, rows: tuple[Array, Array]) -> None:
    _lay_out(records_in(memory), *rows)


@compiled
def _lay_out(records: Array, offsets: Array, targets: Array) -> None:
    vertices = len(offsets) - 1
    for at in range(vertices + len(targets)):
        vertex = at if at < vertices else targets[at - vertices]
        records[at, POINTER], records[at, LENGTH] = (
            vertices + offsets[vertex],
            offsets[vertex + 1] - offsets[vertex],
        )
        records[at, MARK], records[at, ID] = UNMARKED, vertex
