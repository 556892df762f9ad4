"""The project's own graph file, which keeps everything. `docs/file-formats.md` has the layout."""

import json
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np

from harness.graph import adjacency
from harness.graph.adjacency import Adjacency
from harness.graph.checksum import checksum_of
from harness.graph.formats.source import Source
from harness.graph.graph import Graph, Origin
from harness.support import hdf5, host
from harness.support.arrays import Array
from harness.support.errors import InputError

FORMAT_VERSION = 1
_NOT_STORED = ("reason", "reorder_seconds", "given_checksum")  # of the origin


def recognises(source: Source) -> bool:
    return source.head.startswith(hdf5.SIGNATURE)


def read(source: Source) -> Graph:
    with source.as_file() as path, source.blamed():
        probe(path)
        return load(path)


def probe(path: Path, *, mapped: bool = False) -> None:
    """Has a child read all but the bulk of the arrays. Damage there can crash HDF5, or make it loop."""
    import h5py  # noqa: F401  # once, and not in each child

    def read_structure() -> None:
        with hdf5.reading(path, "graph", FORMAT_VERSION) as file:
            dict(file.attrs)
            for dataset in (
                file[name] for name in ("offsets", "targets", "labels", "values") if name in file
            ):
                is_read_whole = dataset.dtype == object or dataset.chunks
                if is_read_whole or not mapped:
                    host.require_memory(dataset.nbytes, "one of its arrays")
                dataset[() if is_read_whole else slice(1)]

    hdf5.read_apart(read_structure, path.stat().st_size)


def load(path: Path, *, mapped: bool = False, is_known_sound: bool = False) -> Graph:
    """A `mapped` graph stays on disk, and is for ranks that read and check their own slices of it."""
    with hdf5.reading(path, "graph", FORMAT_VERSION) as file:
        vertices, directed = len(file["offsets"]) - 1, bool(file.attrs["directed"])
        source = int(file.attrs["source"]) if "source" in file.attrs else None
        if source is not None and not 0 <= source < vertices:
            raise InputError(f"its source {source} is outside 0..{vertices - 1}")
        if not mapped:
            adjacency.require_room(vertices, len(file["targets"]) / 4, "the stored graph")
        for name in ("labels", "values"):
            if name in file and file[name].shape != (vertices,):
                raise InputError(f"it has {vertices} vertices, but {name} of shape {file[name].shape}")
        offsets, targets = (_array(file[name], path, mapped) for name in ("offsets", "targets"))
        labels, values = (
            _array(file[name], path, mapped) if name in file else None for name in ("labels", "values")
        )
        if not mapped:
            adjacency.check_rows(offsets, targets)
        arcs = Adjacency(offsets.astype(np.int64, copy=False), targets.astype(np.int32, copy=False))
        origin = json.loads(file.attrs["origin"])
        origin = Origin(**{**origin, "notes": tuple(origin["notes"])})
        graph = Graph.trusting(arcs, directed, labels=labels, values=values, source=source, origin=origin)
        if mapped:
            graph.checksum = file.attrs["checksum"] if is_known_sound else _stored_checksum(graph, file)
        if graph.checksum != file.attrs["checksum"]:
            raise InputError("its arrays do not match its checksum: it is damaged, or was edited")
    return graph


def require_own_origin(path: Path) -> None:
    """A user may edit the origin of a graph file, but in the cache a change is damage."""
    with hdf5.reading(path, "graph", FORMAT_VERSION) as file:
        if file.attrs["origin_crc32"] != zlib.crc32(file.attrs["origin"].encode()):
            raise InputError("its origin does not match its checksum")


def write(graph: Graph, stream: Path | IO[bytes]) -> None:
    import h5py

    with hdf5.creating(stream, "graph", FORMAT_VERSION) as file:
        _describe(graph, file)
        file["offsets"], file["targets"] = graph.offsets, graph.targets
        label_type = h5py.string_dtype() if graph.labels.dtype == object else None
        file.create_dataset("labels", data=graph.labels, dtype=label_type)
        if graph.values is not None:
            file["values"] = graph.values
        if graph.source is not None:
            file.attrs["source"] = graph.source


def write_arrays(path: Path, vertices: int, arcs: int, pieces: Mapping[str, Iterable[Array]]) -> None:
    """The start of a graph file whose arrays come a piece at a time. `unfinished` and `finish` follow."""
    shapes = {
        "offsets": (vertices + 1, np.int64),
        "targets": (arcs, np.int32),
        "labels": (vertices, np.int64),
    }
    with path.open("w+b") as stream, hdf5.creating(stream, "graph", FORMAT_VERSION) as file:
        for name, each in pieces.items():
            dataset, start = file.create_dataset(name, *shapes[name]), 0
            for piece in each:
                dataset[start : (start := start + len(piece))] = piece


def unfinished(path: Path, directed: bool, self_loops: int, duplicates: int) -> Graph:
    with hdf5.opened(path) as file:
        offsets, targets, labels = (
            _array(file[name], path, True) for name in ("offsets", "targets", "labels")
        )
    graph = Graph.trusting(Adjacency(offsets, targets, self_loops, duplicates), directed, labels=labels)
    graph.file = path
    return graph


def finish(graph: Graph, path: Path) -> None:
    import h5py

    with path.open("r+b") as stream, h5py.File(stream, "r+") as file:
        graph.checksum = _stored_checksum(graph, file)
        _describe(graph, file)


def _describe(graph: Graph, file: Any) -> None:
    origin = json.dumps({key: value for key, value in vars(graph.origin).items() if key not in _NOT_STORED})
    file.attrs.update(directed=graph.directed, checksum=graph.checksum, origin=origin)
    file.attrs["origin_crc32"] = zlib.crc32(origin.encode())


def _stored_checksum(graph: Graph, file: Any) -> str:
    """Through the file, since pages that are read through a map would stay in memory."""
    labels = graph.labels if graph.labels.dtype == object else file.get("labels", graph.labels)
    return checksum_of(
        graph.directed, graph.source, file["offsets"], file["targets"], labels, file.get("values")
    )


def _array(dataset: Any, path: Path, mapped: bool) -> Any:
    if mapped and dataset.dtype != object and dataset.size and (offset := dataset.id.get_offset()):
        return np.asarray(np.memmap(path, dataset.dtype, "r", offset, dataset.shape))
    return np.asarray((dataset.asstr() if dataset.dtype == object else dataset)[()])
