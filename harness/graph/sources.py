"""What the `_target_` of a graph's config refers to."""

import traceback
from abc import ABC, abstractmethod
from collections.abc import Callable
from pathlib import Path
from typing import Any

from harness.graph.graph import Graph
from harness.support.errors import InputError
from harness.support.options import checked_options


class GraphSource(ABC):
    declaration: Callable[..., Any]  # a function whose annotations describe the options
    is_named_by_config = False  # otherwise by its origin, as a file is

    def check(self, options: dict[str, Any]) -> dict[str, Any]:
        return checked_options(self.declaration, options, "graph.")

    def files(self, options: dict[str, Any]) -> list[Path]:
        """The files that the graph is read from. Their content is part of its key in the cache."""
        return []

    def absence(self, options: dict[str, Any]) -> str | None:
        """What a reproduction says in place of starting a download."""
        return None

    def download_bytes(self, options: dict[str, Any]) -> int | None:
        """How much `files` would fetch, if that can be learnt. It raises what `files` would."""
        return None

    def stored(self, options: dict[str, Any]) -> Path | None:
        """A graph file of the project's own format that already holds exactly this graph."""
        return None

    @abstractmethod
    def build(self, options: dict[str, Any]) -> Graph: ...

    def build_with(self, options: dict[str, Any], read_ends: Callable[..., Any]) -> Graph:
        """A source that reads an edge list offers its parsing to `read_ends`, as `Source` describes."""
        return self.build(options)


# Builds a source's graph, and may use the given path for a graph file of its arrays.
GraphBuilder = Callable[[GraphSource, dict[str, Any], Path], Graph]


class GraphFunction(GraphSource):
    """A user's function that returns a Graph."""

    is_named_by_config = True

    def __init__(self, generate: Callable[..., Graph]) -> None:
        self.declaration = generate

    def build(self, options: dict[str, Any]) -> Graph:
        name = self.declaration.__name__
        try:
            graph = self.declaration(**options)
        except Exception as error:
            line = traceback.extract_tb(error.__traceback__)[1:2]
            place = f" at line {line[0].lineno}" if line else ""
            raise InputError(
                f"the generator {name} failed{place}: {type(error).__name__}: {error}"
            ) from error
        if not isinstance(graph, Graph):
            raise InputError(f"the generator {name} must return a Graph, not {type(graph).__name__}")
        return graph


class GivenGraph(GraphSource):
    """One that the calling program holds. It is neither copied nor cached."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.declaration = graph, lambda **ignored: graph
        self.is_named_by_config = not graph.origin.name

    def build(self, options: dict[str, Any]) -> Graph:
        return self.graph
