"""Finds the graph in a zip or tar archive, and reads it in place. No name in an archive becomes a path."""

import re
import tarfile
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any

from harness.graph.formats.compression import guarded, plain_suffix
from harness.graph.formats.libraries import chosen_member, parsing
from harness.graph.formats.options import ReadOptions
from harness.graph.formats.source import Source

MOST_MEMBERS = 100_000
_COMPANIONS = re.compile(
    r"(?i)\.|(readme|licen[cs]e|copying|citation|changelog)\b|(meta|ent|rel)\."
    r"|.*\.(v|properties|html?|md|rst|pdf|png|jpe?g|svg|bib|py|json|ya?ml)(\.(gz|bz2|xz|zst))?$"
    r"|.*-(BFS|CDLP|LCC|PR|SSSP|WCC)$"
)
_EDGES_BY_NAME = re.compile(r"(?i)out\.|.*edges?(_?list)?(\.|$)|.*\.(e|el)$")


def may_be_graph(name: str) -> bool:
    """Whether the name is not that of a file which only goes with a graph."""
    path = PurePosixPath(name)
    return not _COMPANIONS.match(path.name) and "__MACOSX" not in path.parts


def graph_within(source: Source) -> Source:
    """The source itself, unless it is an archive."""
    if source.head[257:262] == b"ustar" and b"\0" in source.head[:257]:
        entries = _tar_entries(source)
    elif source.head.startswith((b"PK\3\4", b"PK\5\6")) and not re.match(
        rb"(?s).{30}[\w./-]+\.npy", source.head
    ):
        entries = _zip_entries(source)
    else:
        return source
    name = chosen_member(source, list(entries), _likeliest(entries), "files")
    member = _Member(source, entries, name, source.options)
    if len(entries) > 1:
        member.notes.append(f"the graph is the archive's {name!r}; graph.member names another file")
    return member


def _likeliest(names: Iterable[str]) -> list[str]:
    graphs = list(filter(may_be_graph, names))
    marked = [name for name in graphs if plain_suffix(Path(name)) == ".mtx"]
    return (
        list(filter(_is_suitesparse, graphs))
        or [name for name in graphs if name in marked or _EDGES_BY_NAME.match(PurePosixPath(name).name)]
        or graphs
    )


def _is_suitesparse(name: str) -> bool:
    path = PurePosixPath(name)
    return path.name == f"{path.parent.name}.mtx"


def _tar_entries(source: Source) -> dict[str, Any]:
    entries = {}
    with (
        source.open() as stream,
        parsing(source, "a tar archive"),
        tarfile.open(None, "r:", stream) as archive,
    ):
        for count, entry in enumerate(archive):
            if count > MOST_MEMBERS:
                raise source.error(f"it has more members than the limit of {MOST_MEMBERS:,}")
            if entry.isfile():
                entries[entry.name] = entry
    return entries


def _zip_entries(source: Source) -> dict[str, Any]:
    if not source.is_plain_file:
        raise source.error("it is a zip archive that is compressed again; undo that first")
    with parsing(source, "a zip archive"), zipfile.ZipFile(source.path) as archive:
        entries = {entry.filename: entry for entry in archive.infolist() if entry.filename[-1:] != "/"}
    if "[Content_Types].xml" in entries or "content.xml" in entries:
        raise source.error("it is a workbook; save the sheet as CSV")
    if any(name.endswith("/data.pkl") for name in entries):
        raise source.error("it is a PyTorch file, whose pickle could run code; save its edge_index as .npy")
    return entries


class _Member(Source):
    def __init__(self, archive: Source, entries: dict[str, Any], name: str, options: ReadOptions) -> None:
        super().__init__(Path(f"{archive.path}/{name if name.isprintable() else ascii(name)}"), options)
        self._archive, self._entries, self._name = archive, entries, name

    @property
    def is_plain_file(self) -> bool:
        return False

    def packed_bytes(self) -> int:
        return self._archive.packed_bytes()

    def beside(self, name: str) -> Source | None:
        other = self._name.removesuffix(PurePosixPath(self._name).name) + name
        return _Member(self._archive, self._entries, other, ReadOptions()) if other in self._entries else None

    @contextmanager
    def stored(self) -> Iterator[IO[bytes]]:
        entry = self._entries[self._name]
        with self._archive.open() as outer, ExitStack() as stack:
            with parsing(self, "part of an archive"):
                inner: Any
                if isinstance(entry, zipfile.ZipInfo):
                    inner = stack.enter_context(zipfile.ZipFile(outer)).open(entry)
                else:
                    inner = stack.enter_context(tarfile.open(None, "r:", outer)).extractfile(entry)
            yield guarded(stack.enter_context(inner), self.packed_bytes(), self.error)
