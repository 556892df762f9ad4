"""`tuned`: direction-optimizing BFS that chooses, level by level, a direction and how many workers to use.

Visited vertices are bits. Worker 0 runs small levels alone, with no atomics and no barriers between
them, while the others wait at one barrier. Larger levels are shared: as a wavefront, top-down or
bottom-up.
"""

from harness import Graph
from harness.plugin import Answer, Prepared, Team, Worker, helper, kernel, prepared_algorithm, set_bit

from . import bottom_up, narrow, top_down, wavefront
from .preparation import new_state
from .state import NOTES, Progress, Tuned, favours_bottom_up

# Beamer's threshold for turning top-down again.
BETA = 18
# A small frontier stays bottom-up only while it grows this fast. Any growth at all, as Beamer has it,
# would let a grid behind a dense core rescan every vertex at every level.
GROWTH = 2

# Sharing a level costs an atomic for each new vertex, and moves the bitmap's lines between cores. That eats
# all that a second worker gains until the level outgrows the caches. More workers gain more, and start
# sooner.
SHARED_LEVEL_EDGES = 2**18
LEAST_SHARED_EDGES = 2**13
# Waking the team costs a tenth of a millisecond or two. A search of fewer edges than this cannot win that
# back. One that stays top-down may find no level to share, and needs more; there a vertex costs many edges.
SHARED_SEARCH_EDGES, SHARED_TOP_DOWN_SEARCH_EDGES = 2**20, 2**22
VERTEX_EDGES = 16


@helper
def goes_bottom_up(state: Tuned, at: Progress) -> bool:
    return len(state.hubs) > 0 and favours_bottom_up(at, len(state.hubs))


@helper
def is_wave(worker: Worker, state: Tuned, at: Progress) -> bool:
    return wavefront.suits(worker, state, at, wavefront.STARTING_SHARE)


@helper
def is_small(worker: Worker, state: Tuned, at: Progress) -> bool:
    cannot_share = (
        worker.size == 1
        or at.size == 1
        or at.edges < max(SHARED_LEVEL_EDGES // worker.size, LEAST_SHARED_EDGES)
    )
    return at.size > 0 and cannot_share and not goes_bottom_up(state, at) and not is_wave(worker, state, at)


@helper
def run_small_levels(worker: Worker, state: Tuned, at: Progress) -> Progress:
    """The barrier publishes the handover. A shared level, with its own barrier, precedes the next one."""
    handover = state.handover
    if worker.me == 0:
        while is_small(worker, state, at):
            if narrow.is_narrow(at.size, at.edges):
                at = narrow.run(
                    worker, state.out_edges, state.tree, state.queue.vertices, state.visited[0], at
                )
            else:
                at = top_down.step_alone(worker, state, at)
        handover[0], handover[1], handover[2], handover[3], handover[4], handover[5] = at
    worker.long_barrier()
    return Progress(handover[0], handover[1], handover[2], handover[3], handover[4], handover[5])


@helper
def run_bottom_up(worker: Worker, state: Tuned, at: Progress) -> Progress:
    level, size, previous_size = at.level, at.size, 0
    before, after = state.visited[0], state.visited[1]
    while size > GROWTH * previous_size or size * BETA > len(state.tree.levels):
        previous_size, size = size, bottom_up.step(worker, state, before, after, level)
        level, before, after = level + 1, after, before
    edges, unexplored = bottom_up.queue_last_level(worker, state, 0) if size else (0, 0)
    return Progress(level, 0, size, previous_size, edges, unexplored)


@kernel
def search(worker: Worker, state: Tuned, root: int) -> None:
    state.tree.clear_share(worker)
    worker.fill_share(state.visited[0], 0)
    worker.barrier()
    if worker.me == 0:
        state.tree.attach(worker, root, root, 0)
        set_bit(worker, state.visited[0], root)
        state.queue.vertices[0] = root
    worker.barrier()

    edges = state.out_edges.degree(root)
    at = Progress(0, 0, 1, 0, edges, len(state.out_edges.targets) - edges)
    while at.size:
        if is_small(worker, state, at):
            at = run_small_levels(worker, state, at)
        elif is_wave(worker, state, at):
            at = wavefront.run(worker, state, at)
        elif goes_bottom_up(state, at):
            at = run_bottom_up(worker, state, at)
        else:
            at = top_down.step_together(worker, state, at)


# A transpose takes longer than a whole top-down search, so `harness.bfs` builds it only on a second call.
@prepared_algorithm(answers="levels", first_call=lambda graph: {"transpose": False} if graph.directed else {})
def tuned(graph: Graph, team: Team, *, parents: bool = False, transpose: bool = True) -> Prepared:
    state = new_state(graph, team.size, parents, transpose)
    if len(state.hubs):
        is_brief = len(graph.targets) < SHARED_SEARCH_EDGES
    else:
        is_brief = len(graph.targets) + VERTEX_EDGES * graph.num_vertices < SHARED_TOP_DOWN_SEARCH_EDGES
    alone = team.is_real and is_brief
    return Prepared(team.bind(search, state, Answer.of(state.tree), alone=alone), notes=NOTES)
