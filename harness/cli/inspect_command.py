"""`bfs-harness inspect`"""

import argparse
import json

from harness.cli.graph_file import read_file
from harness.cli.terminal import DIRECTION_ASSUMED, Terminal, printable
from harness.graph.summary import summarise

_LABELS_SHOWN = 5


def execute(arguments: argparse.Namespace) -> int:
    graph = read_file(arguments.file, arguments.overrides)
    facts = summarise(graph)
    facts["reason"] = graph.origin.reason
    for doubt in graph.origin.warnings:
        Terminal().warn(doubt)
    if arguments.json:
        print(json.dumps(facts, indent=2))
        return 0
    labels = ", ".join(map(repr, graph.labels[:_LABELS_SHOWN].tolist()))
    lines = [
        ("format", facts["format"]),
        ("directed", ("yes" if graph.directed else "no") + " (assumed)" * facts["direction_assumed"]),
        ("vertices", f"{graph.num_vertices:,}"),
        ("edges", f"{graph.num_edges:,}"),
        ("dropped", f"{facts['self_loops']:,} self-loops, {facts['duplicates']:,} duplicates"),
        ("labels", f"{facts['labels']}: {labels}" + ", ..." * (graph.num_vertices > _LABELS_SHOWN)),
        *[("values", "one for each vertex")] * facts["has_values"],
        ("why", facts["reason"]),
        *[("note", DIRECTION_ASSUMED)] * facts["direction_assumed"],
        *(("note", note) for note in graph.origin.remarks),
    ]
    print("\n".join(f"{name:9} {printable(text)}" for name, text in lines))
    return 0
