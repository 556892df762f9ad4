"""Has ranks build a large graph for the cache, if it is of a kind that they can build."""

import contextlib
import functools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness.engines.ranks.building.generating import generate
from harness.engines.ranks.building.parsing import spread_ends
from harness.engines.ranks.building.rows import storing
from harness.engines.ranks.service import RanksError
from harness.engines.ranks.team import RankTeam
from harness.graph.formats.edge_list.ends import Ends
from harness.graph.formats.edge_list.layout import Layout
from harness.graph.formats.source import Source
from harness.graph.generator import DrawnGenerator
from harness.graph.graph import Graph
from harness.graph.sources import GraphSource
from harness.support.errors import InputError


@dataclass(frozen=True)
class Builder:
    new_team: Callable[[], RankTeam]
    # One process builds a smaller graph in less time than the ranks take to start.
    least_edges: int = 2**22
    least_bytes: int = 2**25

    def __call__(self, source: GraphSource, options: dict[str, Any], path: Path) -> Graph:
        """If the ranks build it, its arrays are in the file `path`, which is then its `file`."""
        with contextlib.ExitStack() as stack:

            @functools.cache
            def team() -> RankTeam:
                with storing(path):
                    path.touch()  # before all the work
                return stack.enter_context(contextlib.closing(self.new_team()))

            def read_ends(file: Source, layout: Layout) -> Ends | None:
                return (
                    spread_ends(team, path, file, layout) if file.packed_bytes() >= self.least_bytes else None
                )

            try:
                drawing = source.drawing(options) if isinstance(source, DrawnGenerator) else None
                if drawing and drawing.draws.is_divisible and drawing.draws.count >= self.least_edges:
                    return generate(team(), drawing, path)
                return source.build_with(options, read_ends)
            except RanksError as error:
                raise InputError(f"the ranks could not build the graph: {error}") from None
