"""Reproduce, compare and extend parallel breadth-first search."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from harness.api.results import load_results
    from harness.api.search import bfs
    from harness.graph.graph import Graph
    from harness.graph.io import load_graph
    from harness.support.errors import InputError

__all__ = ["Graph", "InputError", "bfs", "load_graph", "load_results"]

# Imported on first use, so that `bfs-harness --help` loads neither numba nor pandas.
_HOMES = {
    "Graph": "harness.graph.graph",
    "InputError": "harness.support.errors",
    "bfs": "harness.api.search",
    "load_graph": "harness.graph.io",
    "load_results": "harness.api.results",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'harness' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(_HOMES[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
