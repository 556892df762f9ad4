"""The real graphs that the papers use, downloaded on first use."""

import contextlib
import shutil
import tarfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import numpy as np

from harness.graph.adjacency import Adjacency, require_room
from harness.graph.graph import Graph
from harness.graph.io import load_graph
from harness.graph.sources import GraphSource
from harness.store.cache import cache_folder, locked
from harness.support.errors import InputError
from harness.support.files import replacing
from harness.support.options import Natural

_TIMEOUT = 30


def _load(
    *,
    url: str,
    directed: bool,
    published_vertices: Natural,
    published_entries: list[Natural],
    raw_ids: bool = False,
) -> Graph:
    """`published_entries` counts the file's rows. There are several where the publishers disagree."""
    archive = _local_copy(url)
    path = _unpacked(archive) if archive.name.endswith(".tar.gz") else archive
    try:
        graph = load_graph(path, directed=directed)
    finally:
        if path != archive:
            path.unlink()
    entries = graph.num_edges + graph.origin.self_loops + graph.origin.duplicates
    if graph.num_vertices != published_vertices or entries not in published_entries:
        raise InputError(
            f"{archive} has {graph.num_vertices:,} vertices and {entries:,} entries, "
            f"but {published_vertices:,} and {published_entries[0]:,} are published; "
            "delete it to download it again"
        )
    graph.origin = replace(graph.origin, notes=(*graph.origin.notes, f"from {url}"))
    return _indexed_by_label(graph) if raw_ids else graph


def _indexed_by_label(graph: Graph) -> Graph:
    """Every number up to the largest id is a vertex. Labels ascend, so the rows keep their order."""
    if graph.labels.dtype == object or graph.labels[0] < 0:
        raise InputError("graph.raw_ids=true needs ids that are whole numbers, and not negative")
    vertices = int(graph.labels[-1]) + 1
    require_room(vertices, len(graph.targets) / 2, "the dataset with its raw ids")
    offsets = np.zeros(vertices + 1, np.int64)
    offsets[graph.labels + 1] = np.diff(graph.offsets)
    arcs = Adjacency(np.cumsum(offsets), graph.labels.astype(np.int32)[graph.targets])
    return Graph.trusting(arcs, graph.directed, origin=graph.origin)


class Dataset(GraphSource):
    declaration = staticmethod(_load)
    is_named_by_config = True

    def absence(self, options: dict[str, Any]) -> str | None:
        return (
            None if _local_copy(options["url"]).is_file() else "is not downloaded; one run on it fetches it"
        )

    def download_bytes(self, options: dict[str, Any]) -> int | None:
        import requests

        _require_room(options)
        url = options["url"]
        with _fetching(url), requests.get(url, stream=True, timeout=_TIMEOUT) as answer:  # only its headers
            answer.raise_for_status()
            length = answer.headers.get("Content-Length", "")
        return int(length) if length.isdecimal() else None

    def files(self, options: dict[str, Any]) -> list[Path]:
        """Downloads the file, once it is clear that the graph would fit."""
        _require_room(options)
        path = _local_copy(options["url"])
        with locked(path):
            if not path.is_file():
                _download(options["url"], path)
        return [path]

    def build(self, options: dict[str, Any]) -> Graph:
        return _load(**options)


dataset = Dataset()


def _local_copy(url: str) -> Path:
    return cache_folder("datasets") / Path(urlsplit(url).path).name


def _require_room(options: dict[str, Any]) -> None:
    require_room(options["published_vertices"], options["published_entries"][0], "the dataset")


def _download(url: str, path: Path) -> None:
    import pooch

    with _fetching(url), _Progress(path.name) as progress, replacing(path) as temporary:
        pooch.HTTPDownloader(progressbar=progress, chunk_size=2**20, timeout=_TIMEOUT)(
            url, str(temporary), None
        )


@contextlib.contextmanager
def _fetching(url: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:  # which the errors of requests are, too
        status = getattr(getattr(error, "response", None), "status_code", None)
        cause = f"HTTP status {status}" if status else error.strerror or type(error).__name__
        raise InputError(
            f"cannot download {url} ({cause}); fetch it elsewhere and save it as {_local_copy(url).resolve()}"
        ) from None


def _unpacked(archive: Path) -> Path:
    """A SuiteSparse archive NAME.tar.gz holds NAME/NAME.mtx. Its own paths are never written to."""
    name = archive.name.removesuffix(".tar.gz")
    path = archive.with_name(f"{name}.mtx")
    try:
        with tarfile.open(archive, "r|gz") as members:
            for member in members:
                if member.name == f"{name}/{name}.mtx" and (content := members.extractfile(member)):
                    with replacing(path) as temporary, temporary.open("wb") as copy:
                        shutil.copyfileobj(content, copy)
                    return path
    except (tarfile.TarError, EOFError, zlib.error) as error:
        raise InputError(f"{archive} is damaged ({error}); delete it to download it again") from None
    raise InputError(f"{archive} does not hold {name}/{name}.mtx; delete it to download it again")


class _Progress:
    """Shows a download with rich, through the part of tqdm's interface that pooch calls."""

    def __init__(self, name: str) -> None:
        from rich import console, progress

        columns = (
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.DownloadColumn(),
        )
        self.total = 0
        self._display = progress.Progress(*columns, console=console.Console(stderr=True))
        self._task = self._display.add_task(f"downloading {name}", total=None)

    def __enter__(self) -> "_Progress":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def update(self, amount: int) -> None:
        self._display.start()
        done = self._display.tasks[0].completed + amount
        self._display.update(self._task, completed=min(done, self.total or done), total=self.total or None)

    def reset(self) -> None:
        """pooch resets the bar only to fill it exactly, which `update` already does."""

    def close(self) -> None:
        if self._display.live.is_started:
            self._display.stop()
