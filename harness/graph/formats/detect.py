"""Chooses a reader, by a file's content first and by its extension second."""

import itertools
import re
from collections.abc import Callable

from harness.graph.formats import dimacs, edge_list, gap, hdf5, ligra, lusiani, matrix_market, metis
from harness.graph.formats.common import content_lines, counts_in
from harness.graph.formats.source import Source, plain_suffix
from harness.graph.graph import Graph
from harness.support.errors import InputError

READERS: dict[str, Callable[[Source], Graph]] = {
    "edges": edge_list.read,
    "mtx": matrix_market.read,
    "dimacs": dimacs.read,
    "metis": metis.read,
    "ligra": ligra.read,
    "sg": gap.read,
    "lusiani": lusiani.read,
    "hdf5": hdf5.read,
}

# The binary formats come first, since looking at them as text is an error.
_MARKED = {
    "hdf5": hdf5.recognises,
    "sg": gap.recognises,
    "mtx": matrix_market.recognises,
    "ligra": ligra.recognises,
    "lusiani": lusiani.recognises,
    "dimacs": dimacs.recognises,
}
# A file with one of these extensions that lacks its format's mark is more likely damaged than misnamed.
_STRICT_SUFFIXES = {
    ".h5": "hdf5",
    ".hdf5": "hdf5",
    ".sg": "sg",
    ".mtx": "mtx",
    ".gr": "dimacs",
    ".adj": "ligra",
}
_METIS_SUFFIXES = (".graph", ".metis", ".chaco")
_FOREIGN = {
    "a zip archive or an Excel workbook; unpack it, or save the sheet as CSV": rb"PK\x03\x04",
    "a tar archive; unpack it": rb".{257}ustar[\0 ]",
    "compressed with zstd; unpack it, or use gzip, bzip2 or xz": rb"\x28\xb5\x2f\xfd",
    "a Git LFS pointer, not the data; run git lfs pull": rb"version https://git-lfs",
    "XML or HTML, as GraphML and a failed download are; export an edge list": (
        rb"(?i)\W{0,9}<(\?xml|!doctype|html|graphml|gexf)"
    ),
    "JSON; export an edge list": rb'\s*(\{\s*"|\[\s*[\[{])',
    "GML or DOT; export an edge list": (
        rb"(Creator [^\n]*\n|Version [^\n]*\n|\s)*(graph\s*\[|(strict )?(di)?graph[^\n,]*\{)"
    ),
    "a Pajek network; export an edge list": rb"(?i)(%[^\n]*\n|\s)*\*(vertices|network)\s",
}
_SAMPLE_LINES = 1000


def read_any(source: Source) -> tuple[str, Graph]:
    """The format's name and the graph."""
    for description, mark in _FOREIGN.items():
        if re.match(mark, source.head, re.DOTALL):
            raise source.error(f"it is {description}")
    for name, recognises in _MARKED.items():
        if recognises(source):
            return name, READERS[name](source)
    if (graph := _as_metis(source)) is not None:
        return "metis", graph
    name = _STRICT_SUFFIXES.get(plain_suffix(source.path), "edges")
    if name != "edges" and _looks_like_plain_pairs(source):
        name = "edges"
    return name, READERS[name](source)


def _sample_widths(source: Source) -> list[int]:
    lines = itertools.islice(content_lines(source, metis.COMMENTS), _SAMPLE_LINES)
    return [len(text.split()) for _, text in lines]


def _looks_like_plain_pairs(source: Source) -> bool:
    first = next(content_lines(source, metis.COMMENTS), (0, ""))[1]
    return len(counts_in(first)) == 2 and set(_sample_widths(source)) == {2}


def _as_metis(source: Source) -> Graph | None:
    """METIS has no mark. But its counts and its symmetry are so strict that no edge list fits by chance,
    unless the file is tiny and all its rows are equally long: then the extension decides."""
    header = metis.header_of(source)
    options = source.options
    if header is None or options.columns or options.separator or options.header is not None:
        return None
    widths = _sample_widths(source)
    is_table, is_named = len(set(widths)) == 1, plain_suffix(source.path) in _METIS_SUFFIXES
    if is_table and not is_named:
        return None
    try:
        return metis.read(source)
    except InputError as error:
        if not is_named or (is_table and _has_more_lines(source, 1 + header.vertices)):
            return None
        advice = "; if it is an edge list, set graph.format=edges" if is_table else ""
        raise InputError(f"{error}{advice}") from None


def _has_more_lines(source: Source, count: int) -> bool:
    return any(number >= count for number, _ in enumerate(content_lines(source, metis.COMMENTS)))
