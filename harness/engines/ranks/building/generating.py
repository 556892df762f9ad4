"""Each rank draws its share of a generator's edges."""

import time
from dataclasses import replace
from pathlib import Path

from harness.engines.ranks.building import shuffle
from harness.engines.ranks.building.rows import NO_EDGES, Part, stored_graph
from harness.engines.ranks.routing import BATCH, even_bounds, in_step, looked_up
from harness.engines.ranks.team import RankTeam
from harness.graph.generator import Drawing
from harness.graph.graph import Graph


def generate(team: RankTeam, drawing: Drawing, path: Path) -> Graph:
    kept = team.keep(Part.of)
    team.call(kept, _draw, drawing)
    start = time.perf_counter()
    graph = stored_graph(team, kept, drawing.draws.vertices, drawing.draws.directed, path)
    graph.origin = replace(
        graph.origin, name=drawing.name, format="generated", construction_seconds=time.perf_counter() - start
    )
    return graph


def _draw(part: Part, drawing: Drawing) -> None:
    comm, draws = part.comm, drawing.draws
    first, stop = even_bounds(draws.count, comm.size)[comm.rank : comm.rank + 2].tolist()
    blocks = (draws.draw(start, min(BATCH, stop - start)) for start in range(first, stop, BATCH))
    if drawing.shuffle_key is None:
        part.blocks += blocks
        return
    bounds = even_bounds(draws.vertices, comm.size)
    labels = shuffle.own_part(comm, drawing.shuffle_key, bounds)
    for block in in_step(comm, blocks, NO_EDGES):
        sources, targets = (looked_up(comm, bounds, labels, ends) for ends in block)
        part.blocks.append((sources, targets))
