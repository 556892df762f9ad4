"""Adjacency from Python's own containers: sequences of labels, SciPy matrices and NetworkX graphs."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from harness.graph import adjacency, numbering
from harness.graph.adjacency import Adjacency
from harness.graph.sorting import EdgeBlock
from harness.support.arrays import Array
from harness.support.errors import InputError
from harness.support.options import Natural, checked


def items(sequence: Any) -> list[Any]:
    return list(sequence.tolist() if hasattr(sequence, "tolist") else sequence)


def from_edges(
    sources: ArrayLike, targets: ArrayLike, directed: bool, vertices: int | None
) -> tuple[Adjacency, Array | None]:
    ends = (_as_labels("sources", sources), _as_labels("targets", targets))
    if len(ends[0]) != len(ends[1]):
        raise InputError(f"there are {len(ends[0])} sources but {len(ends[1])} targets")
    are_integers = all(part.dtype.kind == "i" for part in ends)
    blocks: list[EdgeBlock] = [ends]
    if vertices is None:
        labels = numbering.number_integers(blocks) if are_integers else _number_objects(blocks)
        return adjacency.from_blocks(blocks, len(labels), directed), labels
    vertices = int(checked("num_vertices", vertices, Natural))
    adjacency.require_room(vertices, len(ends[0]), "the graph")
    if not are_integers:
        raise InputError(f"with num_vertices, sources and targets must be integers in 0..{vertices - 1}")
    _check_indices(ends, (vertices, vertices))
    return adjacency.from_blocks(blocks, vertices, directed), None


def from_scipy(matrix: Any, directed: bool | None) -> tuple[Adjacency, bool]:
    import scipy.sparse

    if not scipy.sparse.issparse(matrix):
        raise InputError(f"from_scipy takes a sparse matrix or array, not {type(matrix).__name__}")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix is square, and this one has shape {matrix.shape}")
    vertices = matrix.shape[0]
    adjacency.require_room(vertices, matrix.nnz, "the matrix")
    if matrix.format in ("csr", "csc"):
        # SciPy's own conversions trust these arrays, and crash on bad ones.
        if len(matrix.indptr) != vertices + 1:
            raise InputError(
                f"a matrix of {vertices} rows needs {vertices + 1} offsets, not {len(matrix.indptr)}"
            )
        arcs = adjacency.from_rows(matrix.indptr, matrix.indices[: matrix.nnz])
        if matrix.format == "csc":
            arcs = adjacency.transposed(arcs)._replace(self_loops=arcs.self_loops, duplicates=arcs.duplicates)
    else:
        arcs = adjacency.from_blocks([stored_entries(matrix)], vertices, directed=True)
    if directed:
        return arcs, True
    if adjacency.one_way_arc(arcs.offsets, arcs.targets)[0] < 0:
        return arcs, False
    return (arcs, True) if directed is None else (adjacency.symmetrised(arcs), False)


def stored_entries(matrix: Any) -> EdgeBlock:
    """Their rows and columns. The zeros that fill a BSR block or a diagonal are no entries."""
    if matrix.format in ("csr", "csc", "bsr"):
        try:
            matrix.check_format(full_check=True)  # SciPy's own conversions crash on bad arrays
        except ValueError as error:
            raise InputError(f"the sparse matrix is damaged: {error}") from None
        if (np.diff(matrix.indptr) < 0).any():
            raise InputError("the sparse matrix is damaged: its offsets fall")
    entries = matrix.tocoo()
    kept = entries.data != 0 if matrix.format == "bsr" and matrix.blocksize != (1, 1) else slice(None)
    ends = entries.row[kept], entries.col[kept]
    _check_indices(ends, matrix.shape)
    return ends


def from_networkx(graph: Any) -> tuple[Adjacency, Array]:
    if not hasattr(graph, "is_directed") or not hasattr(graph, "nodes"):
        raise InputError(f"from_networkx takes a NetworkX graph, not {type(graph).__name__}")
    index = {node: position for position, node in enumerate(graph.nodes)}
    pairs = np.array([(index[u], index[v]) for u, v in graph.edges()], np.int32).reshape(-1, 2)
    arcs = adjacency.from_blocks([(pairs[:, 0], pairs[:, 1])], len(index), graph.is_directed())
    return arcs, numbering.label_array(list(index))


def _as_labels(name: str, sequence: Any) -> Array:
    # Left to itself, numpy would turn a list of large integers into floats, and a mixed one into text.
    array = np.asarray(sequence) if hasattr(sequence, "dtype") else None
    if (
        isinstance(sequence, str)
        or not hasattr(sequence, "__iter__")
        or (array is not None and array.ndim != 1)
    ):
        raise InputError(f"{name} must be a sequence of labels, in one dimension")
    if array is not None and array.dtype.kind in "iu" and array.dtype != np.uint64:
        return np.require(array, np.int32 if array.dtype == np.int32 else np.int64, ["C", "W"])
    labels = items(sequence)
    for position, label in enumerate(labels):
        if isinstance(label, float | np.floating) and label.is_integer() and abs(float(label)) < 2**53:
            labels[position] = int(label)
        elif not isinstance(label, int | np.integer | str):
            raise InputError(f"{name}[{position}] is {label!r}; a label is a whole number or text")
    return numbering.label_array(labels)


def _number_objects(blocks: list[EdgeBlock]) -> Array:
    index: dict[Hashable, int] = {}
    sources, targets = (
        np.array([index.setdefault(label, len(index)) for label in part.tolist()], np.int32)
        for part in blocks[0]
    )
    blocks[0] = (sources, targets)
    return numbering.sort_labels(numbering.label_array(list(index)), blocks)


def _check_indices(ends: EdgeBlock, sizes: tuple[int, int]) -> None:
    for name, part, size in zip(("source", "target"), ends, sizes, strict=True):
        if (at := adjacency.first_outside(part, 0, size - 1)) is not None:
            raise InputError(f"{name} {part[at]} of edge {at} is outside 0..{size - 1}")
