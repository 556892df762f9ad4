"""What an edge list says of itself, in the comments of SNAP and KONECT or in Graphalytics' other files."""

import re
from dataclasses import dataclass

from harness.graph.formats.common import counts_in
from harness.graph.formats.compression import COMPRESSIONS, plain_suffix
from harness.graph.formats.edge_list.fields import is_comment
from harness.graph.formats.source import Source

_SNAP_DIRECTION = re.compile(r"[#%]\s*(un)?directed(\s+graph\b.*|\s*)", re.IGNORECASE)
_SNAP_COUNTS = re.compile(r"[#%]\s*Nodes:\s*([0-9]{1,30}),?\s+Edges:\s*([0-9]{1,30})", re.IGNORECASE)
_PROPERTY = re.compile(r"(?im)^[ \t]*graph\.(\S+)\.directed[ \t]*[=:][ \t]*(true|false)\b")
_KONECT_KIND = re.compile(r"%\s*(sym|asym|bip)(\s+\w+)*")


@dataclass
class Declarations:
    directed: bool | None = None
    counts_line: int = 0
    edges: int | None = None
    most_vertices: int | None = None  # SNAP counts them, but does not name those without an edge
    sides: tuple[int, int] | None = None  # KONECT numbers each column's vertices from 1 to this
    bipartite: bool = False


def find_declarations(source: Source) -> Declarations:
    declared = Declarations(_direction_in_properties(source))
    is_konect = False
    for number, line in source.lines():
        text = line.strip(" \t,;")
        if text and not is_comment(text):
            break
        if direction := _SNAP_DIRECTION.fullmatch(text):
            declared.directed = not direction[1]
        elif counts := _SNAP_COUNTS.match(text):
            declared.counts_line, declared.most_vertices, declared.edges = (
                number,
                int(counts[1]),
                int(counts[2]),
            )
        elif kind := _KONECT_KIND.fullmatch(text):
            is_konect, declared.directed, declared.bipartite = True, kind[1] == "asym", kind[1] == "bip"
        elif is_konect and not declared.counts_line and len(sizes := counts_in(text[1:])) == 3:
            declared.counts_line, declared.edges, declared.sides = number, sizes[0], (sizes[1], sizes[2])
    return declared


def companion(source: Source, suffix: str) -> Source | None:
    """The `.v` or `.properties` file beside a `.e` file."""
    if plain_suffix(source.path) != ".e":
        return None
    candidates = (source.beside(f"{_stem(source)}{suffix}{packing}") for packing in ("", *COMPRESSIONS))
    return next(filter(None, candidates), None)


def _stem(source: Source) -> str:
    return source.path.name[: source.path.name.lower().rindex(".e")]


def _direction_in_properties(source: Source) -> bool | None:
    if not (properties := companion(source, ".properties")):
        return None
    found = dict(_PROPERTY.findall(properties.text()))
    value = found.get(_stem(source)) or (next(iter(found.values())) if len(found) == 1 else None)
    return None if value is None else value.lower() == "true"
