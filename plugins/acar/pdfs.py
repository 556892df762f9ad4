"""Figure 6: parallel depth-first search. It answers reachability.

A worker shares half of its edges when asked, if it has more than K of them or has followed more than K
since it last shared. A compare-and-swap on `visited` gives each vertex to one frontier. In the trace, a
worker's k-th level is its k-th spell of work.
"""

from typing import NamedTuple

from harness import Graph
from harness.plugin import (
    Answer,
    Array,
    Prepared,
    Team,
    Worker,
    helper,
    kernel,
    outgoing,
    prepared_algorithm,
)

from .frontier import Frontiers, new_frontiers, split
from .scheduler import Cutoff, Scheduler, acquire, new_scheduler
from .sequence import ChunkSize
from .visited import VisitedBytes, new_visited


class Pdfs(NamedTuple):
    visited: Array
    frontiers: Frontiers  # each worker's has its own number
    scheduler: Scheduler
    cutoff: int
    polling_cutoff: int


@helper
def visit(worker: Worker, state: Pdfs, target: int) -> None:
    if not worker.peek(state.visited, target) and worker.compare_and_swap(state.visited, target, 0, 1):
        state.frontiers.push_edges_of(worker, worker.me, target)


@helper
def work_until_empty(worker: Worker, state: Pdfs) -> int:
    """Returns the edges followed."""
    frontiers, scheduler, own = state.frontiers, state.scheduler, worker.me
    edges = shared_at = 0
    while frontiers.nb_edges(own):
        if scheduler.has_incoming_query(worker):
            size = frontiers.nb_edges(own)
            if size > state.cutoff or (edges - shared_at > state.cutoff and size > 1):
                split(worker, frontiers, own, scheduler.thief(worker)[1])
                scheduler.count_work(worker, 1)
                scheduler.reply(worker)
                shared_at = edges
            else:
                scheduler.reject_query(worker)
        edges += frontiers.iter_pop_nb(worker, own, state.polling_cutoff, visit, state)
    return edges


@kernel
def search(worker: Worker, state: Pdfs, root: int) -> None:
    frontiers, scheduler = state.frontiers, state.scheduler
    worker.fill_share(state.visited, 0)
    frontiers.vertices.chunks.reset(worker)
    frontiers.begin(worker.me)
    scheduler.reset(worker)
    worker.barrier()
    if worker.me == 0:
        visit(worker, state, root)
    spell = 0
    while (spell == 0 and worker.me == 0) or acquire(worker, scheduler, worker.me):
        scheduler.tally.begin_task(worker, spell)
        scheduler.tally.end_task(worker, work_until_empty(worker, state))
        scheduler.count_work(worker, -1)
        spell += 1


@prepared_algorithm(answers="reached")
def acar_pdfs(
    graph: Graph,
    team: Team,
    *,
    cutoff: Cutoff = 128,
    polling_cutoff: Cutoff = 64,
    chunk_size: ChunkSize = 32,
    visited_bytes: VisitedBytes = 1,
) -> Prepared:
    visited, scheduler = new_visited(graph.num_vertices, visited_bytes), new_scheduler(team.size)
    frontiers = new_frontiers(outgoing(graph), team.size, team.size, chunk_size)
    state = Pdfs(visited, frontiers, scheduler, cutoff, polling_cutoff)
    return Prepared(team.bind(search, state, Answer(visited)), scheduler.tally.counters)
