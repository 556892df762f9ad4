"""Reads the file of `inspect` or `convert`, under the same keys as `run graph=file` takes."""

from harness.graph.formats.options import ReadOptions
from harness.graph.graph import Graph
from harness.graph.io import read_graph
from harness.support.errors import InputError


def read_file(path: str, overrides: list[str]) -> Graph:
    if not overrides:
        return read_graph(path, ReadOptions())
    from harness.config.plan import plan

    for override in overrides:
        if not override.startswith("graph."):
            raise InputError(f"{override!r} does not say how to read a file, as graph.directed=false does")
    (job,) = plan(["graph=file", *overrides, f"graph.path={path}"], sweep=False)
    return job.graph.target.build(job.graph.options)
