"""Reads a table of text that has no format's mark. Each reading gives its evidence, and they are weighed."""

import csv
from dataclasses import replace
from typing import Any

from harness.graph.formats import adjacency_list, dense_table, edge_list, two_rows
from harness.graph.formats.edge_list.declarations import Declarations, find_declarations
from harness.graph.formats.readings import Fit, Reading
from harness.graph.formats.source import Source
from harness.graph.graph import Graph
from harness.support.errors import InputError

_READERS = {"neighbours": adjacency_list.read, "transposed": two_rows.read}  # the others are matrices


def read(source: Source) -> tuple[str, Graph]:
    """What it was read as, and the graph."""
    try:
        other = _other_reading(source)
        if other and other.fit is Fit.UNCLEAR:
            raise other.refusal(source)
        if other and other.fit is Fit.ALONE:
            layout: Any = other.key.removeprefix("graph.layout=")
            source.options = replace(source.options, layout=layout)
            source.reason = other.what.replace(" may be ", " can only be ", 1)
        return _as_asked(source, other if other and other.fit is Fit.TOO else None)
    except csv.Error as error:
        raise source.error(f"a quotation mark is not closed ({error})") from None


def _as_asked(source: Source, other: Reading | None) -> tuple[str, Graph]:
    layout = source.options.layout or "edges"
    if layout != "edges":
        source.reason = source.reason or "graph.layout says so"
        return layout, _READERS.get(layout, dense_table.read)(source)
    if other:
        other.warn(source)
    try:
        return layout, edge_list.read(source)
    except InputError as error:
        raise (other.refusal(source) if other else error) from None


def _other_reading(source: Source) -> Reading | None:
    if source.options.layout or source.options.asks_for_edges or edge_list.companion(source, ".v"):
        return None
    if replace(find_declarations(source), directed=None) != Declarations():
        return None
    dense = two_rows.fitting(source) or dense_table.fitting(source)
    return dense if dense and dense.fit is Fit.ALONE else adjacency_list.fitting(source) or dense
