"""Each rank parses a range of an edge list's bytes.

The usual reader still decides what the file means, and asks the ranks what it needs to know of all the edges.
So every refusal and warning stays. Whatever is not plain integers in a plain file is left to a single
process.
"""

import codecs
import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from harness.engines.ranks.building.rows import NO_EDGES, Part, distinct, stored_graph
from harness.engines.ranks.routing import (
    BATCH,
    balanced_bounds,
    even_bounds,
    everyones,
    in_step,
    route,
)
from harness.engines.ranks.team import Kept, RankTeam
from harness.graph.adjacency import require_indices
from harness.graph.formats.edge_list.ends import Ends, integer_blocks
from harness.graph.formats.edge_list.layout import Layout
from harness.graph.formats.options import ReadOptions
from harness.graph.formats.source import BLOCK_BYTES, Source
from harness.graph.graph import Graph
from harness.support.arrays import Array
from harness.support.errors import InputError

# A table over a rank's range of labels is quicker than bisection, and is made if they fill this share of it.
_DENSE_SHARE = 1 / 4


@dataclass(kw_only=True)
class SpreadEnds(Ends):
    """The blocks are on the ranks. The labels are here."""

    team: RankTeam
    kept: Kept
    path: Path
    rows: int
    first_row: tuple[int, int]

    def count(self) -> int:
        return self.rows

    def first(self) -> tuple[int, int]:
        return self.first_row

    def recurs(self, vertex: int) -> bool:
        return sum(self.team.call(self.kept, _occurrences, vertex)) > self.first_row.count(vertex)

    def labels_in(self, end: int) -> Array:
        return np.concatenate(self.team.call(self.kept, _labels_in, end))

    def graph(self, directed: bool) -> Graph:
        return stored_graph(self.team, self.kept, len(self.labels), directed, self.path)


def spread_ends(new_team: Callable[[], RankTeam], path: Path, source: Source, layout: Layout) -> Ends | None:
    """`path` is for the graph."""
    if not source.is_plain_text or not layout.first_rows or b"\r" in source.head.replace(b"\r\n", b"")[:-1]:
        return None
    with source.stored() as stream:
        start = sum(map(len, itertools.islice(stream, layout.after_line)))
    team = new_team()
    kept = team.keep(Part.of)
    parsed = team.call(kept, _parse, source.path, start, layout)
    widths = {width for _, own in parsed for width in own}
    if len(widths) != 1 or None in widths:
        return None
    counts, first_rows = zip(*team.call(kept, _collect_labels), strict=True)
    with source.blamed():
        require_indices(sum(counts), "the graph")
    team.call(kept, _number)
    labels = np.concatenate(team.call(kept, _labels))
    first, second = np.searchsorted(labels, next(filter(None, first_rows))).tolist()
    rows, lines = sum(count for count, _ in parsed), {widths.pop(): layout.first_rows[0][0]}
    return SpreadEnds(
        [], labels, lines, team=team, kept=kept, path=path, rows=rows, first_row=(first, second)
    )


class _Stretch(Source):
    """The lines that begin within a range of bytes."""

    def __init__(self, path: Path, start: int, stop: int) -> None:
        super().__init__(path, ReadOptions())
        self._start, self._stop = start, stop

    def _decoded(self) -> Iterator[bytes]:
        with self.stored() as stream:
            start, stop = (
                stream.seek(at - 1) + len(stream.readline()) if at else 0 for at in (self._start, self._stop)
            )
            for at in range(stream.seek(start), stop, BLOCK_BYTES):
                chunk = stream.read(min(BLOCK_BYTES, stop - at))
                yield chunk if at else chunk.removeprefix(codecs.BOM_UTF8)


def _parse(part: Part, path: Path, start: int, layout: Layout) -> tuple[int, list[int | None]]:
    """Returns the number of rows and their widths, with None for whatever is not plain."""
    comm = part.comm
    first, stop = (
        start + even_bounds(path.stat().st_size - start, comm.size)[comm.rank : comm.rank + 2]
    ).tolist()
    try:
        ends = integer_blocks(_Stretch(path, first, stop), layout._replace(after_line=0))
    except InputError:  # a single process will say it with the right line
        ends = None
    if ends is None:
        return 0, [None]
    part.blocks = ends.blocks
    return ends.count(), list(ends.lines_by_width)


def _collect_labels(part: Part) -> tuple[int, tuple[int, ...]]:
    """Gives each rank a range of the labels. Returns how many it has, and its first row."""
    comm, columns = part.comm, [ends for block in part.blocks for ends in block]
    bounds, known, fresh = balanced_bounds(comm, columns), np.empty(0, np.int64), list[Array]()
    for ends in in_step(comm, columns, known):
        ends = distinct(ends.astype(np.int64))
        fresh.append(route(comm, bounds, ends).there(ends))
        if sum(map(len, fresh)) > len(known) + BATCH:
            known, fresh = distinct(np.concatenate([known, *fresh])), []
    part.labels, part.label_bounds = distinct(np.concatenate([known, *fresh])), bounds
    return len(part.labels), tuple(int(ends[0]) for ends in columns[:2])


def _number(part: Part) -> None:
    """Replaces the labels in the blocks with their places among all labels."""
    comm, labels = part.comm, _labels(part)
    first = sum(everyones(comm, len(labels))[: comm.rank])
    span = int(labels[-1]) - int(labels[0]) + 1 if len(labels) else 0
    table = np.zeros(span if len(labels) >= _DENSE_SHARE * span else 0, np.int32)
    if len(table):
        table[labels - labels[0]] = np.arange(len(labels))

    def indices(ends: Array) -> Array:
        way = route(comm, part.label_bounds, ends)
        asked = way.there(ends.astype(np.int64))
        places = table[asked - labels[0]] if len(table) else np.searchsorted(labels, asked)
        return way.back((first + places).astype(np.int32))

    consumed = (part.blocks.pop() for _ in range(len(part.blocks)))
    part.blocks = [
        (indices(sources), indices(targets)) for sources, targets in in_step(comm, consumed, NO_EDGES)
    ]


def _labels(part: Part) -> Array:
    return np.asarray(part.labels)


def _occurrences(part: Part, vertex: int) -> int:
    return sum(int(np.count_nonzero(ends == vertex)) for block in part.blocks for ends in block)


def _labels_in(part: Part, end: int) -> Array:
    comm, labels = part.comm, _labels(part)
    bounds, is_there = np.cumsum([0, *everyones(comm, len(labels))]), np.zeros(len(labels), np.bool_)
    for block in in_step(comm, part.blocks, NO_EDGES):
        is_there[route(comm, bounds, block[end]).there(block[end]) - bounds[comm.rank]] = True
    return np.asarray(labels[is_there])
