"""Which of the P subsets a vertex belongs to. The paper says only that they are fixed, and equal in work."""

from typing import Literal, NamedTuple

import numpy as np

from harness.plugin import with_methods

PartitionKind = Literal["cyclic", "blocks"]


@with_methods
class Partition(NamedTuple):
    parts: int
    per_vertex: int  # for blocks, parts for each vertex in units of 2^-32, which spares a division; else 0

    def owner(self, vertex: int) -> int:
        if self.per_vertex:
            return vertex * self.per_vertex >> 32
        if self.parts & (self.parts - 1):
            return int(np.int64(np.uint32(vertex) % np.uint32(self.parts)))
        return vertex & (self.parts - 1)


def new_partition(kind: PartitionKind, vertices: int, parts: int) -> Partition:
    """Cyclic gives v to v mod P, and blocks give each subset a range. One subset is a block either way."""
    return Partition(parts, (parts << 32) // vertices if kind == "blocks" or parts == 1 else 0)
