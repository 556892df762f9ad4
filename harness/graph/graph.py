"""The Graph."""

import contextlib
import numbers
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from harness.graph import adjacency, interop
from harness.graph.adjacency import Adjacency
from harness.graph.checksum import checksum_of
from harness.graph.numbering import label_array
from harness.support.arrays import Array, read_only
from harness.support.errors import InputError, nearest
from harness.support.options import checked

WARNING = "warning: "  # starts a note that names another reading of the file


@dataclass(frozen=True)
class Origin:
    """Where a graph came from, and what its reader dropped or had to assume."""

    name: str = ""
    format: str = ""
    self_loops: int = 0
    duplicates: int = 0
    direction_assumed: bool = False
    notes: tuple[str, ...] = ()
    construction_seconds: float | None = field(default=None, compare=False)  # from a generator's edges to CSR
    reason: str = field(default="", compare=False)  # why its file was read so; it is not stored

    @property
    def warnings(self) -> list[str]:
        return [note.removeprefix(WARNING) for note in self.notes if note.startswith(WARNING)]

    @property
    def remarks(self) -> list[str]:
        """The other notes."""
        return [note for note in self.notes if not note.startswith(WARNING)]


class Graph:
    """An immutable graph in compressed sparse rows, without self-loops or duplicate edges.

    The neighbours of the vertex with index `v` are `targets[offsets[v]:offsets[v + 1]]`, ascending, and
    its name in the input is `labels[v]`. An undirected edge is stored from both ends.
    """

    def __init__(
        self, offsets: ArrayLike, targets: ArrayLike, *, directed: bool, labels: ArrayLike | None = None
    ) -> None:
        arcs = adjacency.from_rows(np.asarray(offsets), np.asarray(targets))
        if not checked("directed", directed, bool):
            adjacency.require_symmetry(arcs)
        names = None if labels is None else label_array(interop.items(labels))
        if names is not None and not len(names) == len(set(names.tolist())) == len(arcs.offsets) - 1:
            raise InputError(f"labels must name each of the {len(arcs.offsets) - 1} vertices once")
        self._adopt(arcs, directed, names, None, None, Origin())

    @classmethod
    def from_edges(
        cls, sources: ArrayLike, targets: ArrayLike, directed: bool = False, num_vertices: int | None = None
    ) -> "Graph":
        """The vertices are `range(num_vertices)` if that is given, and otherwise the labels seen."""
        arcs, labels = interop.from_edges(sources, targets, checked("directed", directed, bool), num_vertices)
        return cls.trusting(arcs, directed, labels=labels)

    @classmethod
    def from_scipy(cls, matrix: Any, directed: bool | None = None) -> "Graph":
        """Every stored entry, zero or not, is an arc from row to column, but a block's padding is not.

        By default the graph is undirected if the pattern of entries is symmetric.
        """
        return cls.trusting(*interop.from_scipy(matrix, checked("directed", directed, bool | None)))

    @classmethod
    def from_networkx(cls, graph: Any) -> "Graph":
        """The labels are the nodes, in the graph's own order."""
        arcs, labels = interop.from_networkx(graph)
        return cls.trusting(arcs, graph.is_directed(), labels=labels)

    @classmethod
    def trusting(
        cls,
        arcs: Adjacency,
        directed: bool,
        *,
        labels: Array | None = None,
        values: Array | None = None,
        source: int | None = None,
        origin: Origin | None = None,
    ) -> "Graph":
        """Internal: takes over arrays that are known to be sound, without a check or a copy."""
        graph = cls.__new__(cls)
        graph._adopt(arcs, directed, labels, values, source, origin or Origin())
        return graph

    def _adopt(
        self,
        arcs: Adjacency,
        directed: bool,
        labels: Array | None,
        values: Array | None,
        source: int | None,
        origin: Origin,
    ) -> None:
        self._arcs = Adjacency(read_only(arcs.offsets), read_only(arcs.targets))
        self._directed = bool(directed)
        self._labels = read_only(np.arange(len(arcs.offsets) - 1) if labels is None else labels)
        self.values = None if values is None else read_only(values)  # an integer for each vertex
        self.source = source  # the index from which a generator's graph is meant to be searched
        self.file: Path | None = (
            None  # in the cache or the user's own, for MPI ranks to read their slices from
        )
        self.prepared: dict[Hashable, Any] = {}  # what was worked out for it, and is kept for later calls
        self.origin = replace(
            origin,
            self_loops=origin.self_loops + arcs.self_loops,
            duplicates=origin.duplicates + arcs.duplicates,
        )

    def __reduce__(self) -> tuple[Any, ...]:
        parts = (self._arcs, self._directed, self._labels, self.values, self.source, self.origin)
        return _restore, parts

    @property
    def arcs(self) -> Adjacency:
        """Internal: with the counts of what was dropped."""
        return self._arcs._replace(self_loops=self.origin.self_loops, duplicates=self.origin.duplicates)

    @property
    def offsets(self) -> Array:
        return self._arcs.offsets

    @property
    def targets(self) -> Array:
        return self._arcs.targets

    @property
    def labels(self) -> Array:
        return self._labels

    @property
    def directed(self) -> bool:
        return self._directed

    @property
    def num_vertices(self) -> int:
        return len(self.offsets) - 1

    @property
    def num_edges(self) -> int:
        """An undirected edge counts once."""
        return len(self.targets) if self.directed else len(self.targets) // 2

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        return f"<Graph: {kind}, {self.num_vertices:,} vertices, {self.num_edges:,} edges>"

    def transposed(self) -> "Graph":
        if not self.directed:
            return self
        return Graph.trusting(adjacency.transposed(self._arcs), True, labels=self.labels, values=self.values)

    def with_direction(self, directed: bool) -> "Graph":
        """An undirected edge becomes two arcs, and an arc becomes an edge."""
        arcs = adjacency.symmetrised(self._arcs) if self.directed and not directed else self._arcs
        return Graph.trusting(
            arcs, directed, labels=self.labels, values=self.values, source=self.source, origin=self.origin
        )

    @cached_property
    def checksum(self) -> str:
        return checksum_of(self.directed, self.source, self.offsets, self.targets, self.labels, self.values)

    def label_of(self, index: int) -> Any:
        return self.labels.item(index)

    def index_of(self, label: Hashable) -> int:
        """A number may be given as its text, and the reverse, since a command line has only text."""
        if not self.num_vertices:
            raise InputError(f"root {label!r} is not in the graph, which has no vertices")
        if self.labels.dtype == object:
            for spelling in (label, str(label)):
                if isinstance(spelling, Hashable) and spelling in self._index_by_label:
                    return self._index_by_label[spelling]
            match = nearest(str(label), map(str, self.labels[:100_000]))
            raise InputError(f"root {label!r} is not in the graph; the nearest label is {match!r}")
        number = _whole_number(label)
        index = 0 if number is None else self._nearest_index(number)
        if self.labels.item(index) != number:
            shown = repr(label) if number is None else number
            raise InputError(f"root {shown} is not in the graph; the nearest label is {self.labels[index]}")
        return index

    def _nearest_index(self, number: int) -> int:
        guess = number - self.labels.item(0)  # right whenever the labels are consecutive
        if 0 <= guess < self.num_vertices and self.labels.item(guess) == number:
            return int(guess)
        limits = np.iinfo(self.labels.dtype)
        key = self.labels.dtype.type(min(max(number, limits.min), limits.max))
        above = int(np.searchsorted(self.labels, key, sorter=self._label_order))
        around = self._label_order[max(above - 1, 0) : above + 1]
        return int(min(around, key=lambda index: abs(self.labels.item(index) - number)))

    @cached_property
    def _label_order(self) -> Array:
        return np.argsort(self.labels, kind="stable")

    @cached_property
    def _index_by_label(self) -> dict[Hashable, int]:
        return {label: index for index, label in enumerate(self.labels)}


def _restore(*parts: Any) -> Graph:
    graph = Graph.__new__(Graph)
    graph._adopt(*parts)
    return graph


def _whole_number(label: Any) -> int | None:
    with contextlib.suppress(ValueError, OverflowError):
        if isinstance(label, str) or (isinstance(label, numbers.Real) and int(float(label)) == float(label)):
            return int(label)  # type: ignore[arg-type]
    return None
