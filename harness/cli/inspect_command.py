"""`bfs-harness inspect`"""

import argparse
import json

import numpy as np

from harness.cli.graph_file import WEIGHTS_DROPPED, read_file
from harness.cli.terminal import DIRECTION_ASSUMED, Terminal, printable
from harness.graph.formats.offers import shown_edge
from harness.graph.formats.source import EDGES_SHOWN
from harness.graph.graph import Graph
from harness.graph.summary import summarise
from harness.support.wording import counted

_LABELS_SHOWN = 5


def execute(arguments: argparse.Namespace) -> int:
    graph, source = read_file(arguments.file, arguments.overrides)
    facts = summarise(graph)
    first = source.first_edges or _first_arcs(graph)
    facts |= {"reason": graph.origin.reason, "first_edges": first, "weights_dropped": source.has_weights}
    for doubt in graph.origin.warnings:
        Terminal().warn(doubt)
    if arguments.json:
        print(json.dumps(facts, indent=2))
        return 0
    labels = ", ".join(map(repr, graph.labels[:_LABELS_SHOWN].tolist()))
    loops, duplicates = counted(facts["self_loops"], "self-loop"), counted(facts["duplicates"], "duplicate")
    lines = [
        ("format", facts["format"]),
        ("directed", ("yes" if graph.directed else "no") + " (assumed)" * facts["direction_assumed"]),
        ("vertices", f"{graph.num_vertices:,}"),
        ("edges", f"{graph.num_edges:,}"),
        ("first", ", ".join(shown_edge(ends, graph.directed) for ends in first) or "none"),
        ("dropped", f"{loops}, {duplicates}"),
        ("labels", f"{facts['labels']}: {labels}" + ", ..." * (graph.num_vertices > _LABELS_SHOWN)),
        *[("values", "one for each vertex")] * facts["has_values"],
        ("why", facts["reason"]),
        *[("note", DIRECTION_ASSUMED)] * facts["direction_assumed"],
        *[("note", WEIGHTS_DROPPED)] * source.has_weights,
        *(("note", note) for note in graph.origin.remarks),
    ]
    print("\n".join(f"{name:9} {printable(text)}" for name, text in lines))
    return 0


def _first_arcs(graph: Graph) -> list[tuple[object, object]]:
    """For a format that stores its edges vertex by vertex."""
    targets = graph.targets[:EDGES_SHOWN]
    sources = np.searchsorted(graph.offsets, np.arange(len(targets)), side="right") - 1
    return list(zip(graph.labels[sources].tolist(), graph.labels[targets].tolist(), strict=True))
