"""`tuned`: a search in stages, each of which ends it or hands it to the one that suits its frontier.

`opening` is the textbook loop. `directions` can do the rest on any graph, and `tiles` where it is prepared.
"""

import functools
import math
from collections.abc import Callable

from harness import Graph
from harness.plugin import Answer, Csr, Prepared, Team, outgoing, prepared_algorithm

from . import choice, directions, opening, progress, tiles
from .choice import Aids
from .directions import Directions
from .hubs import no_hubs
from .progress import DIRECTIONS_ALONE, DIRECTIONS_SHARED, RESUME, STAGE, TILES_ALONE, TILES_SHARED
from .tiles import Tiles

# To clear the levels of so many vertices takes longer than to wake a second worker for it.
WAKING_VERTICES = 2**21
# A search of fewer edges cannot win back the tenth of a millisecond that waking takes.
WAKING_EDGES = 2**18
# Each worker costs some microseconds to wake, and adds to every barrier. Their number is the square root of
# the work in these units, where a vertex is worth so many edges.
WORKER_VERTICES, EDGES_FOR_EACH_VERTEX = 2000, 16
# Cores share a cache in groups of so many. A few workers in one more group, or on busy cores, slow the rest.
CACHE_GROUP = 8
# A single search of fewer edges does not win back the time for setting up a second kernel.
SET_UP_EDGES = 2**17


@prepared_algorithm(answers="levels", first_call=choice.first_options)
def tuned(
    graph: Graph,
    team: Team,
    *,
    parents: bool = False,
    transpose: bool = True,
    layout: bool = True,
    once: bool = False,
) -> Prepared:
    """With `once` it prepares nothing but its buffers."""
    aids = None  # so nothing more is prepared or compiled for a graph that the opening is to finish
    if len(graph.targets) > (SET_UP_EDGES if once else opening.OPENING_EDGES):
        aids = Aids(no_hubs(graph)) if once else choice.prepared(graph, transpose, layout)
    return _prepared(outgoing(graph), parents, aids, choice.Budget(graph, transpose, layout), team)


def _prepared(graph: Csr, parents: bool, aids: Aids | None, budget: choice.Budget, team: Team) -> Prepared:
    """It must not refer to the `Graph`, which keeps it: the cycle would outlive the caller's last use."""
    workers = _useful_workers(graph, team) if aids else 1
    start = progress.new_opening(graph, parents, opening.OPENING_EDGES, workers)
    budget.handovers.append(start.handover)
    if aids is None:
        search = team.bind(opening.whole_search, start, Answer.of(start.tree), alone=True)
    else:
        general = directions.new_state(start, aids.hubs, aids.tiling is not None, workers)
        tiled = aids.tiling and tiles.new_state(general.opening, aids.tiling, min(aids.crew, workers))
        search = in_stages(team, general, tiled)
    twin = functools.partial(_prepared, graph, parents, aids, budget)
    return Prepared(search, notes=progress.NOTES, twin=twin, is_outgrown=budget.allows_preparing)


def _useful_workers(graph: Csr, team: Team) -> int:
    work = len(graph.offsets) + len(graph.targets) // EDGES_FOR_EACH_VERTEX
    workers = math.isqrt(work // WORKER_VERTICES) if len(graph.targets) >= WAKING_EDGES else 1
    workers = min(team.size, workers // CACHE_GROUP * CACHE_GROUP or workers)
    return workers if workers <= CACHE_GROUP else (workers // team.cores * team.cores or workers)


def in_stages(team: Team, general: Directions, tiled: Tiles | None) -> Callable[[int], Answer]:
    start, workers = general.opening, len(general.calls)
    stages = {DIRECTIONS_ALONE: team.bind(directions.search, general, None, alone=True)}
    if workers > 1:
        stages[DIRECTIONS_SHARED] = team.bind(directions.search, general, None, workers=workers)
    # A profile keeps its caches for the length of one kernel, so there the first one does more.
    starts_shared = workers > 1 and (not team.is_real or len(start.tree.levels) >= WAKING_VERTICES)
    first = stages[DIRECTIONS_SHARED] if starts_shared else team.bind(opening.search, start, None, alone=True)
    if tiled:
        stages[TILES_ALONE] = team.bind(tiles.search, tiled, None, alone=True)
        if len(tiled.unseen) > 1:
            stages[TILES_SHARED] = team.bind(tiles.search, tiled, None, workers=workers)
    answer, handover = Answer.of(start.tree), start.handover.data

    def search(root: int) -> Answer:
        first(root)
        while stage := handover[STAGE]:
            stages[stage](RESUME)
        return answer

    return search
