"""Steps that the readers and writers of formats with numbered vertices share."""

import re
from collections.abc import Iterable, Iterator
from typing import IO

import numpy as np

from harness.graph import adjacency
from harness.graph.formats.scanner import Rows
from harness.graph.formats.source import Source
from harness.graph.graph import Graph
from harness.graph.sorting import EdgeBlock
from harness.support.arrays import Array
from harness.support.jit import compiled

_EDGES_PER_BLOCK = 2**18
_ZERO, _MINUS, _LINE_FEED = b"0-\n"


def content_lines(source: Source, comments: str) -> Iterator[tuple[int, str]]:
    """The numbered lines that are neither blank nor comments, stripped."""
    for number, line in source.lines():
        if (text := line.strip()) and text[0] not in comments:
            yield number, text


def counts_in(text: str) -> list[int]:
    """The numbers on a line that has only whole numbers, and otherwise none."""
    fields = text.split()
    return (
        [int(field) for field in fields]
        if all(re.fullmatch("[0-9]{1,30}", field) for field in fields)
        else []
    )


def declared_edges(
    source: Source,
    rows_of_edges: Iterable[tuple[Rows, int]],
    vertices: int,
    edges: int,
    line: int,
    directed: bool,
) -> Graph:
    """A graph with labels from 1, from rows and the column at which their two ends start."""
    with source.blamed():
        adjacency.require_room(vertices, edges, f"the graph declared on line {line}")
    blocks: list[EdgeBlock] = []
    found, last_line = 0, line
    for rows, column in rows_of_edges:
        if found + len(rows) > edges:
            cause = f"line {line} declares {edges} entries, and there are more"
            raise source.error(cause, rows.line_number(edges - found))
        sources, targets = (rows.column(column + end, 1, vertices).astype(np.int32) - 1 for end in (0, 1))
        blocks.append((sources, targets))
        found, last_line = found + len(rows), rows.line_number(-1)
    if found < edges:
        cause = (
            f"{edges} entries declared, {found} found by the end at line {last_line}: the file is truncated"
        )
        raise source.error(cause, line)
    arcs = adjacency.from_blocks(blocks, vertices, directed)
    return Graph.trusting(arcs, directed, labels=np.arange(1, vertices + 1))


def edge_blocks(graph: Graph) -> Iterator[EdgeBlock]:
    """Every edge once, an undirected one from its higher end."""
    for start in range(0, len(graph.targets), _EDGES_PER_BLOCK):
        targets = graph.targets[start : start + _EDGES_PER_BLOCK]
        sources = np.searchsorted(graph.offsets, np.arange(start, start + len(targets)), side="right") - 1
        keep = slice(None) if graph.directed else sources > targets
        yield sources[keep], targets[keep]


def write_integers(stream: IO[bytes], *columns: Array, separator: str = " ") -> None:
    for start in range(0, len(columns[0]), _EDGES_PER_BLOCK):
        table = np.column_stack([column[start : start + _EDGES_PER_BLOCK] for column in columns])
        stream.write(_spell(table.astype(np.int64), ord(separator)).data)


@compiled
def _spell(table: Array, separator: int) -> Array:
    """Fills the text from its end, because that is the order in which digits come."""
    text = np.empty(table.size * 21, np.uint8)
    at = len(text)
    for row in range(len(table) - 1, -1, -1):
        for column in range(table.shape[1] - 1, -1, -1):
            at -= 1
            text[at] = _LINE_FEED if column == table.shape[1] - 1 else separator
            rest = np.uint64(abs(table[row, column]))
            while True:
                at -= 1
                text[at] = np.uint64(_ZERO) + rest % np.uint64(10)
                rest //= np.uint64(10)
                if not rest:
                    break
            if table[row, column] < 0:
                at -= 1
                text[at] = _MINUS
    return text[at:]
