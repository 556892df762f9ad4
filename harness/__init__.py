"""Reproduce, compare and extend parallel breadth-first search."""

import importlib
import os
from typing import TYPE_CHECKING

if os.name != "posix":
    raise ImportError(
        "bfs-harness needs a POSIX system, since each run is a forked process; on Windows, use WSL"
    )

if TYPE_CHECKING:
    from harness.api.results import load_figures, load_lines, load_results, load_study, load_traces
    from harness.api.search import bfs
    from harness.api.sweeps import run
    from harness.graph.graph import Graph
    from harness.graph.io import load_graph
    from harness.support.errors import InputError

__all__ = [
    "Graph",
    "InputError",
    "bfs",
    "load_figures",
    "load_graph",
    "load_lines",
    "load_results",
    "load_study",
    "load_traces",
    "run",
]

# Imported on first use, so that `bfs-harness --help` loads neither numba nor pandas.
_HOMES = {
    "Graph": "harness.graph.graph",
    "InputError": "harness.support.errors",
    "bfs": "harness.api.search",
    "load_figures": "harness.api.results",
    "load_graph": "harness.graph.io",
    "load_lines": "harness.api.results",
    "load_results": "harness.api.results",
    "load_study": "harness.api.results",
    "load_traces": "harness.api.results",
    "run": "harness.api.sweeps",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'harness' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(_HOMES[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
