"""Keeps each generated or parsed graph once, under a key of all that it was made from."""

import contextlib
import hashlib
import json
import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from harness.graph.formats import hdf5
from harness.graph.graph import Graph
from harness.graph.sources import GivenGraph, GraphSource
from harness.support.errors import InputError
from harness.support.files import replacing
from harness.support.jit import fingerprint


def cache_folder(name: str) -> Path:
    return Path(os.environ.get("BFS_HARNESS_CACHE") or "outputs/cache") / name


@contextlib.contextmanager
def locked(path: Path) -> Iterator[None]:
    """Lets one process make `path` while the others wait. The system frees a dead process's lock.

    Files are renamed into place, so where no lock can be had, the worst outcome is work done twice.
    """
    import filelock

    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError, NotImplementedError):
            path.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(filelock.FileLock(path.with_name(f".{path.name}.lock")))
        yield


def cached_graph(
    source: GraphSource, options: dict[str, Any], warn: Callable[[str], None], *, mapped: bool = False
) -> Graph:
    """With `mapped`, a graph that is already stored is never brought into memory."""
    if isinstance(source, GivenGraph):
        return source.graph
    if mapped and (own := source.stored(options)):
        try:
            graph = _load(own, mapped)
        except InputError as error:
            raise InputError(f"{own}: {error}") from None
        graph.origin = replace(graph.origin, name=own.name, format="hdf5")
        return graph
    files = source.files(options)
    stamps = _stamps(files)
    path = cache_folder("graphs") / f"{_key(source, options, files)}.h5"
    with contextlib.suppress(InputError):
        return _load(path, mapped)
    with locked(path):
        if path.exists():
            try:
                return _load(path, mapped)
            except InputError as error:
                warn(f"the cached graph {path} is made again, because {error}")
        graph = source.build(options)
        if _stamps(files) != stamps:
            raise InputError(f"{files[0]} changed while it was being read")
        try:
            with replacing(path) as temporary, temporary.open("w+b") as stream:
                hdf5.write(graph, stream)
        except OSError as error:
            warn(f"the graph is not cached in {path.parent}: {error.strerror}")
            return graph
    graph.file = path.absolute()
    return _load(path, mapped) if mapped else graph


def _load(path: Path, mapped: bool) -> Graph:
    graph = hdf5.load(path, mapped=mapped)
    graph.file = path.absolute()
    return graph


def _key(source: GraphSource, options: dict[str, Any], files: list[Path]) -> str:
    code = (source.declaration.__qualname__, fingerprint(source.declaration.__module__))
    contents = [(file.name, file_digest(file)) for file in files]  # the extension can decide the format
    settings = {name: value for name, value in options.items() if name != "path"}
    return hashlib.sha256(json.dumps([code, contents, settings], sort_keys=True).encode()).hexdigest()[:24]


def file_digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _stamps(files: list[Path]) -> list[tuple[int, int]]:
    return [(status.st_size, status.st_mtime_ns) for status in map(Path.stat, files)]
