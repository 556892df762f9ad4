"""The facts about a graph that `inspect` shows and a run file keeps."""

from typing import Any

from harness.graph.graph import Graph


def summarise(graph: Graph) -> dict[str, Any]:
    origin = graph.origin
    renumbering = {"given_checksum": origin.given_checksum, "reorder_seconds": origin.reorder_seconds}
    return {
        "format": origin.format,
        "directed": graph.directed,
        "direction_assumed": origin.direction_assumed,
        "vertices": graph.num_vertices,
        "edges": graph.num_edges,
        "self_loops": origin.self_loops,
        "duplicates": origin.duplicates,
        "labels": "text" if graph.labels.dtype == object else "integer",
        "has_values": graph.values is not None,
        "notes": list(origin.notes),
        "construction_seconds": origin.construction_seconds,
        "checksum": graph.checksum,
    } | (renumbering if origin.given_checksum else {})
