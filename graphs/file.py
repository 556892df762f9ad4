"""A graph from the user's own file."""

from pathlib import Path
from typing import Any

from harness.graph.formats import hdf5
from harness.graph.formats.edge_list import vertex_file
from harness.graph.graph import Graph
from harness.graph.io import load_graph
from harness.graph.sources import GraphSource
from harness.support.files import existing_file
from harness.support.options import checked


class GraphFile(GraphSource):
    declaration = staticmethod(load_graph)

    def check(self, options: dict[str, Any]) -> dict[str, Any]:
        path = existing_file(checked("graph.path", options["path"], str))
        return super().check(options | {"path": str(path.absolute())})

    def files(self, options: dict[str, Any]) -> list[Path]:
        path = existing_file(options["path"])
        return [path, *filter(None, [vertex_file(path)])]

    def stored(self, options: dict[str, Any]) -> Path | None:
        path = existing_file(options["path"])
        with path.open("rb") as stream:
            is_own = stream.read(len(hdf5.SIGNATURE)) == hdf5.SIGNATURE
        return path if is_own and options["directed"] is None else None

    def build(self, options: dict[str, Any]) -> Graph:
        return load_graph(**options)


file = GraphFile()
