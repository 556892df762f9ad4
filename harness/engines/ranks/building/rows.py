"""Turns the edges that each rank holds into each rank's range of the rows, and stores those."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from harness.engines.ranks import world
from harness.engines.ranks.routing import BATCH, balanced_bounds, everyones, in_step, route
from harness.engines.ranks.service import FIRST_FREE_TAG, Rank
from harness.engines.ranks.team import Kept, RankTeam
from harness.graph.formats import hdf5
from harness.graph.graph import Graph
from harness.graph.sorting import EdgeBlock
from harness.support.arrays import Array, aligned_zeros
from harness.support.errors import InputError
from harness.support.jit import compiled

NO_EDGES = (np.empty(0, np.int32), np.empty(0, np.int32))
_PIECE = 2**19  # items that are sorted or sent at a time, unless one row has more


@dataclass
class Part:
    """What a rank keeps while a graph is built."""

    comm: Any
    blocks: list[EdgeBlock] = field(default_factory=list)  # of at most a batch each
    labels: Array | None = None  # its range of them, unless they are the indices
    label_bounds: Array = field(default_factory=lambda: np.empty(0, np.int64))

    @classmethod
    def of(cls, rank: Rank) -> "Part":
        return cls(rank.comm)

    def close(self) -> None:
        self.blocks.clear()


class Dropped(NamedTuple):
    self_loops: int
    duplicates: int


@contextlib.contextmanager
def storing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        remedy = "set BFS_HARNESS_CACHE to a folder with room, which all hosts see"
        raise InputError(
            f"the ranks cannot store the graph in {path.parent}: {error.strerror}; {remedy}"
        ) from None


def stored_graph(team: RankTeam, kept: Kept, vertices: int, directed: bool, path: Path) -> Graph:
    """Its arrays are maps of the file, which still lacks the attributes."""
    dropped = team.call(kept, _store_rows, vertices, directed, path)[0]
    if isinstance(dropped, OSError):
        with storing(path):
            raise dropped
    return hdf5.unfinished(path, directed, *dropped)


def _store_rows(part: Part, vertices: int, directed: bool, path: Path) -> Dropped | OSError:
    """Rank 0 alone writes the file, and returns what went wrong with it. It empties the blocks."""
    comm = part.comm
    self_loops = sum(int(np.count_nonzero(sources == targets)) for sources, targets in part.blocks)
    bounds = balanced_bounds(comm, [ends for block in part.blocks for ends in block[: 1 if directed else 2]])
    bounds[-1] = vertices
    offsets, targets = _rows(part, bounds, directed)
    listed = len(targets)
    targets = targets[: _sort_rows(offsets, targets)]
    totals = np.array(everyones(comm, (len(targets), self_loops, listed - len(targets))))
    offsets += totals[: comm.rank, 0].sum()
    arcs, self_loops, repeats = totals.sum(axis=0).tolist()
    labels = np.arange(*bounds[comm.rank : comm.rank + 2]) if part.labels is None else part.labels
    arrays = {"offsets": offsets[comm.rank > 0 :], "targets": targets, "labels": labels}
    streams = {name: _at_rank_0(comm, array) for name, array in arrays.items()}
    try:
        if comm.rank == 0:
            hdf5.write_arrays(path, vertices, arcs, streams)
    except OSError as error:
        return error
    finally:  # the others send, and rank 0 takes whatever it has not written
        for stream in streams.values():
            for _ in stream:
                pass
    return Dropped(self_loops, repeats // (1 if directed else 2))


def _rows(part: Part, bounds: Array, directed: bool) -> tuple[Array, Array]:
    """The arcs cross twice, to be counted and then to be placed, so that they are never held twice."""
    comm, first = part.comm, int(bounds[part.comm.rank])
    ends = np.zeros(bounds[comm.rank + 1] - first + 2, np.int64)
    for sources, _ in in_step(comm, _arcs(iter(part.blocks), directed), NO_EDGES):
        _count(route(comm, bounds, sources).there(sources), first, ends[2:])
    np.cumsum(ends, out=ends)
    placed = aligned_zeros(int(ends[-1]), np.int32)
    consumed = (part.blocks.pop() for _ in range(len(part.blocks)))
    for sources, targets in in_step(comm, _arcs(consumed, directed), NO_EDGES):
        way = route(comm, bounds, sources)
        _place(way.there(sources), way.there(targets), first, ends[1:], placed)
    return ends[:-1], placed


def _arcs(blocks: Iterator[EdgeBlock], directed: bool) -> Iterator[EdgeBlock]:
    for sources, targets in blocks:
        is_kept = sources != targets
        sources, targets = sources[is_kept], targets[is_kept]
        yield sources, targets
        if not directed:
            yield targets, sources


@compiled
def _count(sources: Array, first: int, counts: Array) -> None:
    for source in sources:
        counts[source - first] += 1


@compiled
def _place(sources: Array, targets: Array, first: int, cursors: Array, placed: Array) -> None:
    for arc in range(len(sources)):
        placed[cursors[sources[arc] - first]] = targets[arc]
        cursors[sources[arc] - first] += 1


def _sort_rows(offsets: Array, targets: Array) -> int:
    """In place, and without repeats. Returns the arcs that are left."""
    row = start = kept = 0
    while row < len(offsets) - 1:
        last = row + 1 + int(np.searchsorted(offsets[row + 2 : row + BATCH], start + _PIECE))
        degrees, stop = np.diff(offsets[row + 1 : last + 1], prepend=start), int(offsets[last])
        keys = distinct(np.repeat(np.arange(last - row) << 32, degrees) | targets[start:stop])
        targets[kept : kept + len(keys)] = keys & 0xFFFFFFFF
        offsets[row + 1 : last + 1] = kept + np.searchsorted(keys, np.arange(1, last - row + 1) << 32)
        row, start, kept = last, stop, kept + len(keys)
    return kept


def distinct(values: Array) -> Array:
    """Ascending. `numpy.unique` hashes, which is several times as slow. It sorts `values`."""
    values.sort()
    return np.compress(np.append(True, values[1:] != values[:-1])[: len(values)], values)


def _at_rank_0(comm: Any, array: Array) -> Iterator[Array]:
    """All ranks' arrays in order, a piece at a time. On the others it yields nothing, and only sends."""
    lengths = everyones(comm, len(array))
    for rank, length in enumerate(lengths):
        for start in range(0, length if comm.rank in (0, rank) else 0, _PIECE):
            if comm.rank:
                world.complete(comm.Issend(array[start : start + _PIECE], 0, FIRST_FREE_TAG))
            elif rank:
                piece = np.empty(min(_PIECE, length - start), array.dtype)
                world.complete(comm.Irecv(piece, rank, FIRST_FREE_TAG))
                yield piece
            else:
                yield array[start : start + _PIECE]
