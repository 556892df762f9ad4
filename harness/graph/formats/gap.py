"""The GAP Benchmark Suite's serialised graph, `.sg`.

A byte for "directed", the int64 counts of arcs and vertices, int64 offsets and int32 targets; a directed
graph then has its transpose in the same way. All are little-endian.
"""

import struct
from typing import IO

import numpy as np

from harness.graph import adjacency
from harness.graph.formats.common import stored_array
from harness.graph.formats.source import Source
from harness.graph.graph import Graph
from harness.support.errors import InputError

_HEADER = struct.Struct("<Bqq")


def recognises(source: Source) -> bool:
    """No text, in any encoding, has a 0 or 1 and then eight zero bytes for the first offset."""
    return source.head[:1] in (b"\0", b"\1") and source.head[_HEADER.size :].startswith(bytes(8))


def read(source: Source) -> Graph:
    with source.open() as stream, source.blamed():
        directed, arc_count, vertices = _HEADER.unpack(
            stored_array(stream, _HEADER.size, "u1", "header").tobytes()
        )
        if directed > 1 or arc_count < 0 or vertices < 0:
            raise InputError("it does not start with the header of a serialised GAP graph")
        adjacency.require_room(vertices, arc_count, "the declared graph")
        halves = [
            (
                stored_array(stream, vertices + 1, "<i8", "offsets"),
                stored_array(stream, arc_count, "<i4", "targets"),
            )
            for _ in range(1 + directed)
        ]
        if stream.read(1):
            raise InputError(
                f"it is longer than {vertices} vertices and {arc_count} arcs need; "
                "weighted .wsg is not supported"
            )
        arcs = adjacency.from_rows(*halves[0])
        if directed:
            stored, expected = adjacency.from_rows(*halves[1]), adjacency.transposed(arcs)
            if not all(map(np.array_equal, stored[:2], expected[:2])):
                raise InputError("its incoming arcs are not the reverse of its outgoing ones")
        else:
            adjacency.require_symmetry(arcs)
    return Graph.trusting(arcs, bool(directed))


def write(graph: Graph, stream: IO[bytes]) -> None:
    stream.write(_HEADER.pack(graph.directed, len(graph.targets), graph.num_vertices))
    for half in (graph, graph.transposed()) if graph.directed else (graph,):
        stream.write(half.offsets.astype("<i8", copy=False).data)
        stream.write(half.targets.astype("<i4", copy=False).data)
