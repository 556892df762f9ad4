"""Cong et al.'s parallel depth-first search (ICPP 2008), as section 8 describes it. It answers reachability.

New vertices collect in a batch, which goes on the worker's deque when it holds 2^Q vertices, Q being the
size of that deque, or is full. So batches are small while work is scarce. A vertex's edges are never split.
A compare-and-swap on `visited` gives each vertex to one batch, and the deque publishes the batch.
"""

from typing import Annotated, NamedTuple

import numpy as np

from harness import Graph
from harness.plugin import (
    Answer,
    Array,
    Between,
    Csr,
    Prepared,
    Team,
    Worker,
    aligned_zeros,
    helper,
    kernel,
    outgoing,
    prepared_algorithm,
)

from .deques import NO_TASK, Deques, new_deques, steal
from .pool import Pool, new_pool

# A task is a batch's number, and its length in the low bits.
_LENGTH_BITS = 16
_LENGTH_MASK = 2**_LENGTH_BITS - 1


class Cong(NamedTuple):
    graph: Csr
    visited: Array
    batches: Pool
    vertices: Array
    deques: Deques
    batch_size: int


@helper
def process(worker: Worker, state: Cong, task: int) -> tuple[int, int]:
    """Returns the last, unpublished batch of new vertices as a task, and the edges followed."""
    batch, size = task >> _LENGTH_BITS, state.batch_size
    fresh, length, edges = state.batches.take(worker), 0, 0
    for position in range((task & _LENGTH_MASK) - 1, -1, -1):
        leaving = worker.edges(state.graph, worker.peek(state.vertices, batch * size + position))
        edges += len(leaving)
        for edge in leaving:
            target = worker.follow(state.graph, edge)
            if not worker.peek(state.visited, target) and worker.compare_and_swap(
                state.visited, target, 0, 1
            ):
                worker.poke(state.vertices, fresh * size + length, target)
                length += 1
                if length == size or length >= 1 << min(state.deques.size(worker), _LENGTH_BITS):
                    state.deques.push(worker, fresh << _LENGTH_BITS | length)
                    fresh, length = state.batches.take(worker), 0
    state.batches.give(worker, batch)
    if not length:
        state.batches.give(worker, fresh)
    return fresh << _LENGTH_BITS | length if length else NO_TASK, edges


@kernel
def search(worker: Worker, state: Cong, root: int) -> None:
    deques = state.deques
    worker.fill_share(state.visited, 0)
    state.batches.reset(worker)
    deques.reset(worker)
    worker.barrier()
    if worker.me == 0:
        batch = state.batches.take(worker)
        state.visited[root], state.vertices[batch * state.batch_size] = 1, root
        task = batch << _LENGTH_BITS | 1
    else:
        task = steal(worker, deques)
    spell = 0
    while task != NO_TASK:
        deques.tally.begin_task(worker, spell)
        edges = 0
        while task != NO_TASK:
            task, followed = process(worker, state, task)
            task, edges = task or deques.pop(worker), edges + followed
        deques.tally.end_task(worker, edges)
        task, spell = steal(worker, deques), spell + 1


@prepared_algorithm(answers="reached")
def cong_pdfs(graph: Graph, team: Team, *, batch_size: Annotated[int, Between(1, 4096)] = 32) -> Prepared:
    # Only the first few batches on a deque can be short.
    full, short = graph.num_vertices // batch_size, batch_size.bit_length() + 3
    batches = new_pool(full + short * team.size, team.size)
    visited = aligned_zeros(graph.num_vertices, np.uint8)
    vertices = aligned_zeros(batches.capacity() * batch_size, np.uint32)
    state = Cong(outgoing(graph), visited, batches, vertices, new_deques(team.size, full + short), batch_size)
    return Prepared(team.bind(search, state, Answer(visited.view(np.bool_))), state.deques.tally.counters)
