"""`tuned`: a search in stages, each of which ends it or hands it to one that costs more to start.

`opening` is the textbook loop. Then comes the kernel that suits the graph, on one worker and then on all.
"""

import functools
from collections.abc import Callable

from harness import Graph
from harness.plugin import Answer, Csr, Prepared, Team, outgoing, prepared_algorithm

from . import opening
from .choice import Choice, choose
from .progress import NOTES, RESUME, SIZE

# To clear the levels of so many vertices takes longer than to wake a second worker for it.
WAKING_VERTICES = 2**21
# A single search of fewer edges does not win back the milliseconds that choosing and preparing a kernel take.
SURVEYED_EDGES = 2**20


@prepared_algorithm(answers="levels", first_call=lambda graph: {"once": True})
def tuned(
    graph: Graph,
    team: Team,
    *,
    parents: bool = False,
    transpose: bool = True,
    layout: bool = True,
    once: bool = False,
) -> Prepared:
    """With `once` it prepares only what a single search pays for, which a transpose or a layout is not."""
    choice = None  # so nothing more is prepared or compiled for a graph that the opening is sure to finish
    if len(graph.targets) > (SURVEYED_EDGES if once else opening.OPENING_EDGES):
        choice = choose(graph, team.size, transpose and not once, layout and not (once or parents))
    return _prepared(outgoing(graph), parents, choice, team)


def _prepared(graph: Csr, parents: bool, choice: Choice | None, team: Team) -> Prepared:
    """It must not refer to the `Graph`, which keeps it: the cycle would outlive the caller's last use."""
    start = opening.new_opening(graph, parents, choice.opening_edges if choice else 0)
    twin = functools.partial(_prepared, graph, parents, choice)
    return Prepared(in_stages(team, start, choice), notes=NOTES, twin=twin)


def in_stages(team: Team, start: opening.Opening, choice: Choice | None) -> Callable[[int], Answer]:
    answer = Answer.of(start.tree)
    if choice is None:
        return team.bind(opening.whole_search, start, answer, alone=True)
    state, is_alone = choice.new_state(start), choice.workers == 1
    # A profile's workers are awake from the start, and it keeps its caches for the length of one kernel.
    if not team.is_real or (len(start.queue) >= WAKING_VERTICES and not is_alone):
        return team.bind(choice.kernel, state, answer, alone=is_alone)
    first, handover = team.bind(opening.search, start, None, alone=True), start.handover.data
    later = [team.bind(choice.kernel, state, None, alone=True)]
    if not is_alone:
        later.append(team.bind(choice.kernel, state, None))

    def search(root: int) -> Answer:
        first(root)
        for stage in later:
            if not handover[SIZE]:
                break
            stage(RESUME)
        return answer

    return search
