"""The Graph."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from harness.graph import adjacency, interop
from harness.graph.adjacency import Adjacency
from harness.graph.checksum import checksum_of
from harness.graph.labels import IntegerLabels, ObjectLabels
from harness.support.arrays import Array, read_only
from harness.support.errors import InputError
from harness.support.options import checked
from harness.support.wording import graph_size

Attachment = TypeVar("Attachment")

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
    # Of a graph that has been renumbered. Its file stores neither.
    reorder_seconds: float | None = field(default=None, compare=False)
    given_checksum: str | None = field(default=None, compare=False)
    reason: str = field(default="", compare=False)  # why its file was read so; it is not stored

    @property
    def warnings(self) -> list[str]:
        return [note.removeprefix(WARNING) for note in self.notes if note.startswith(WARNING)]

    @property
    def remarks(self) -> list[str]:
        """The other notes."""
        return [note for note in self.notes if not note.startswith(WARNING)]


class Attachments(dict[type, Any]):
    """What the layers above have worked out for a graph, and keep for as long as it lives."""

    def of(self, kind: type[Attachment]) -> Attachment:
        """The graph's one instance of `kind`. Threads that ask for it first at once get the same."""
        found: Attachment = self[kind] if kind in self else self.setdefault(kind, kind())
        return found


class Graph:
    """An immutable graph in compressed sparse rows, without self-loops or duplicate edges.

    The neighbours of the vertex with index `v` are `targets[offsets[v]:offsets[v + 1]]`, ascending, and
    its name in the input is `labels[v]`. An undirected edge is stored from both ends.

    Most graphs come from `harness.load_graph` or a `from_*` method. The constructor takes the rows
    themselves, which it copies and sorts.

    Args:
        offsets: where each vertex's row starts in `targets`, and then where the last row ends.
        targets: the indices of the neighbours, row after row.
        directed: if false, every edge must be in the rows of both its ends.
        labels: a different hashable value for each vertex. By default they are 0, 1, 2 and so on.

    Example:
        >>> Graph([0, 1, 2, 2], [1, 2], directed=True, labels=["a", "b", "c"])
        <Graph: directed, 3 vertices, 2 edges>
    """

    def __init__(
        self, offsets: ArrayLike, targets: ArrayLike, *, directed: bool, labels: ArrayLike | None = None
    ) -> None:
        arcs = adjacency.from_rows(interop.indices("offsets", offsets), interop.indices("targets", targets))
        if not checked("directed", directed, bool):
            adjacency.require_symmetry(arcs)
        names = None if labels is None else interop.vertex_labels(labels, len(arcs.offsets) - 1)
        self._adopt(arcs, directed, names, None, None, Origin())

    @classmethod
    def from_edges(
        cls, sources: ArrayLike, targets: ArrayLike, directed: bool = False, num_vertices: int | None = None
    ) -> "Graph":
        """Builds a graph from two sequences of equal length, such as two columns of a frame.

        Args:
            sources: the label at which each edge starts. Labels are all whole numbers, or all text.
            targets: the label at which each edge ends.
            directed: whether an edge leads only from its source to its target.
            num_vertices: makes the vertices `range(num_vertices)`, with those that have no edge.

        Returns:
            A graph whose labels are in ascending order.

        Example:
            >>> Graph.from_edges(["b", "b"], ["a", "c"]).labels.tolist()
            ['a', 'b', 'c']
        """
        arcs, labels = interop.from_edges(sources, targets, checked("directed", directed, bool), num_vertices)
        return cls.trusting(arcs, directed, labels=labels)

    @classmethod
    def from_scipy(cls, matrix: Any, directed: bool | None = None) -> "Graph":
        """Builds a graph from an adjacency matrix.

        Args:
            matrix: a square SciPy sparse matrix or array. Every stored entry, zero or not, is an arc from
                its row to its column, but the zeros that fill a block or a diagonal are not.
            directed: by default, the graph is undirected if the pattern of entries is symmetric.

        Returns:
            A graph whose labels are the numbers of the rows, from 0.

        Example:
            >>> from scipy.sparse import csr_array
            >>> Graph.from_scipy(csr_array([[0, 1], [1, 0]]))
            <Graph: undirected, 2 vertices, 1 edge>
        """
        return cls.trusting(*interop.from_scipy(matrix, checked("directed", directed, bool | None)))

    @classmethod
    def from_networkx(cls, graph: Any) -> "Graph":
        """Builds a graph from one of NetworkX, without its attributes.

        Args:
            graph: a Graph, DiGraph, MultiGraph or MultiDiGraph, whose nodes may be of any type.

        Returns:
            A graph whose labels are the nodes, in their own order.

        Example:
            >>> import networkx
            >>> Graph.from_networkx(networkx.grid_2d_graph(1, 2)).labels.tolist()
            [(0, 0), (0, 1)]
        """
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
        self.prepared = Attachments()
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
        """Read-only int64: where each row starts in `targets`, and then where the last one ends."""
        return self._arcs.offsets

    @property
    def targets(self) -> Array:
        """Read-only int32: the indices of the neighbours, row after row."""
        return self._arcs.targets

    @property
    def labels(self) -> Array:
        """Read-only: each vertex's name in the input, as 64-bit integers or else as Python objects."""
        return self._labels

    @property
    def directed(self) -> bool:
        """Whether an edge leads only one way."""
        return self._directed

    @property
    def num_vertices(self) -> int:
        """With those that have no edge."""
        return len(self.offsets) - 1

    @property
    def num_edges(self) -> int:
        """An undirected edge counts once."""
        return len(self.targets) if self.directed else len(self.targets) // 2

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        return f"<Graph: {kind}, {graph_size(self.num_vertices, self.num_edges)}>"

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

    def with_rows(self, arcs: Adjacency) -> "Graph":
        """Internal: the same graph, with its rows in other memory."""
        return _restore(arcs, self._directed, self._labels, self.values, self.source, self.origin)

    @cached_property
    def checksum(self) -> str:
        return checksum_of(self.directed, self.source, self.offsets, self.targets, self.labels, self.values)

    def label_of(self, index: int) -> Any:
        return self.labels.item(index)

    def text_of(self, index: int) -> str:
        """Its label as text that can be stored, and by which `index_of` finds this vertex and no other."""
        return self._finder.text_of(index)

    def index_of(self, label: Hashable) -> int:
        """A label may be given as its text, and the reverse, since a command line has only text."""
        if not len(self._labels):
            raise InputError(f"root {label!r} is not in the graph, which has no vertices")
        return self._finder.index_of(label)

    @cached_property
    def _finder(self) -> IntegerLabels | ObjectLabels:
        return (ObjectLabels if self.labels.dtype == object else IntegerLabels)(self.labels)


def _restore(*parts: Any) -> Graph:
    graph = Graph.__new__(Graph)
    graph._adopt(*parts)
    return graph
