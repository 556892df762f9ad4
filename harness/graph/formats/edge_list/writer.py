"""Writes edge lists. A vertex without edges is written as a self-loop, which keeps it in the graph."""

import csv
import io
import itertools
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from harness.graph.formats.common import edge_blocks, write_integers
from harness.graph.formats.edge_list.ends import FORMULA_GUARD
from harness.graph.graph import Graph
from harness.graph.sorting import EdgeBlock
from harness.support.arrays import Array
from harness.support.errors import InputError


def write(graph: Graph, stream: IO[bytes]) -> None:
    """Bare pairs, as GAP and most other tools need them. An undirected edge is written once."""
    if graph.labels.dtype == object:
        _write_table(graph, stream, " ", typed=False)
    else:
        _write_pairs(graph, stream, " ")


def write_snap(graph: Graph, stream: IO[bytes]) -> None:
    """With the comments that say the direction and the counts."""
    stream.write(f"# {_direction(graph)} graph\n".encode())
    stream.write(f"# Nodes: {graph.num_vertices} Edges: {graph.num_edges + len(_isolated(graph))}\n".encode())
    write(graph, stream)


def write_csv(graph: Graph, stream: IO[bytes]) -> None:
    _write_table(graph, stream, ",", typed=True)


def write_tsv(graph: Graph, stream: IO[bytes]) -> None:
    _write_table(graph, stream, "\t", typed=True)


def _write_pairs(graph: Graph, stream: IO[bytes], separator: str) -> None:
    for sources, targets in _rows(graph):
        if graph.labels.dtype == np.int64:
            write_integers(stream, graph.labels[sources], graph.labels[targets], separator=separator)
        else:
            np.savetxt(stream, np.column_stack([graph.labels[sources], graph.labels[targets]]), "%s")


def _write_table(graph: Graph, stream: IO[bytes], separator: str, typed: bool) -> None:
    """A header and quoted text. `typed` adds Gephi's column for the direction."""
    labels = np.array([_cell(label) for label in graph.labels.tolist()], object)
    extra = [_direction(graph)] if typed else []
    stream.write(separator.join(["source", "target", *["type"][: len(extra)]]).encode() + b"\n")
    quoting: Any = csv.QUOTE_NONNUMERIC if graph.labels.dtype == object else csv.QUOTE_MINIMAL
    for sources, targets in _rows(graph):
        text = io.StringIO()
        writer = csv.writer(text, delimiter=separator, quoting=quoting, lineterminator="\n")
        writer.writerows(zip(labels[sources], labels[targets], *map(itertools.repeat, extra), strict=False))
        stream.write(text.getvalue().encode())


def _cell(label: int | str) -> int | str:
    if isinstance(label, int):
        return label
    if not label or label != " ".join(label.split("\t")).strip() or "\n" in label or "\r" in label:
        raise InputError(f"the label {label!r} would not survive in an edge list; write HDF5 instead")
    return f"'{label}" if FORMULA_GUARD.match(f"'{label}") else label


def _rows(graph: Graph) -> Iterator[EdgeBlock]:
    yield from edge_blocks(graph)
    isolated = _isolated(graph)
    yield isolated, isolated


def _isolated(graph: Graph) -> Array:
    has_edge = np.diff(graph.offsets) > 0
    has_edge[graph.targets] = True
    return np.flatnonzero(~has_edge)


def _direction(graph: Graph) -> str:
    return "Directed" if graph.directed else "Undirected"
