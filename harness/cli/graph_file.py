"""Reads the file of `inspect` or `convert`, under the same keys as `run graph=file` takes."""

from harness.graph.formats.options import ReadOptions
from harness.graph.formats.source import Source
from harness.graph.graph import Graph
from harness.graph.io import examine
from harness.graph.ordering import reordered
from harness.support.errors import InputError

WEIGHTS_DROPPED = "weights and other values on the edges were dropped, since BFS does not use them"


def read_file(path: str, overrides: list[str]) -> tuple[Graph, Source]:
    if not overrides:
        return examine(path, ReadOptions())
    from harness.config.plan import plan

    for override in overrides:
        if not override.startswith("graph."):
            raise InputError(f"{override!r} does not say how to read a file, as graph.directed=false does")
    (job,) = plan(["graph=file", *overrides, f"graph.path={path}"], sweep=False)
    options = dict(job.graph.options)
    graph, source = examine(options.pop("path"), ReadOptions(**options))
    return graph if job.order == "given" else reordered(graph, job.order, job.settings.seed).graph, source
