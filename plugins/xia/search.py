"""Algorithm 1 of Xia and Prasanna, which with a fixed number of threads is also their Figure 1(a).

Whoever serves subset k in a level unites the queues Q[j][k], marks the vertices that are new, and dispatches
all their neighbours to the queues Q[k][j] of their owners. Subsets that sent nothing are passed over.

Nothing here is atomic. Only a subset's server touches its marks. The queues are double-buffered: a
level reads one set and writes the other, so the one barrier that ends it orders every write before its read.
"""

from typing import NamedTuple

import numpy as np

from harness import Graph, InputError
from harness.plugin import (
    UNREACHED,
    Array,
    Csr,
    Worker,
    aligned_zeros,
    compiled,
    helper,
    kernel,
    outgoing,
    peek,
    rows_apart,
)

from .barrier import RELEASED, AdaptiveBarrier
from .partition import Partition
from .tasks import NodeTasks

NOTES = ("active",)
_LINE_ITEMS = 32


class Queues(NamedTuple):
    """Q[k][j] of buffer b starts at `items[b, starts[k, j]]`, and has `lengths[b * P + k, j]` items.

    Column P of `lengths` says whether k sent anything. If it did not, the rest of that row is stale.
    """

    items: Array
    starts: Array
    lengths: Array


class Xia(NamedTuple):
    graph: Csr
    partition: Partition
    levels: Array
    queues: Queues
    # A row for each worker:
    marked: Array  # Q_k
    senders: Array  # the subsets that sent something in the level before
    ends: Array  # of the queues that it is filling
    barrier: AdaptiveBarrier
    sleeps: bool  # the Pthread barrier takes the place of the spinning one
    tasks: NodeTasks
    task_workload: int  # what a node task costs, in edges
    elapsed: Array  # nanoseconds from the first level to the last, for `thresholds`


@helper
def list_senders(worker: Worker, state: Xia, level: int) -> int:
    count = 0
    for subset in range(worker.size):
        state.senders[worker.me, count] = subset
        count += worker.peek(state.queues.lengths[(level & 1) * worker.size + subset], worker.size)
    return count


@helper
def mark(worker: Worker, state: Xia, subset: int, level: int, senders: int) -> int:
    """Lines 12 to 15. Returns the size of Q_k."""
    items, starts, lengths = state.queues
    buffer, marked = level & 1, state.marked[worker.me]
    arrivals = items[buffer]
    count = 0
    for index in range(senders):
        sender = state.senders[worker.me, index]
        first = starts[sender, subset]
        for position in range(first, first + worker.peek(lengths[buffer * worker.size + sender], subset)):
            vertex = worker.peek(arrivals, position)
            if worker.peek(state.levels, vertex) == UNREACHED:
                worker.poke(state.levels, vertex, level)
                worker.poke(marked, count, vertex)
                count += 1
    return count


@helper
def send(worker: Worker, state: Xia, items: Array, leaving: range) -> None:
    """Neighbours ascend. So with blocks, if the first and the last have one owner, all have."""
    graph, partition, ends = state.graph, state.partition, state.ends[worker.me]
    if partition.per_vertex and len(leaving):
        receiver = partition.owner(peek(graph.targets, leaving.start))
        if receiver == partition.owner(peek(graph.targets, leaving.stop - 1)):
            end = worker.peek(ends, receiver)
            worker.poke(ends, receiver, end + len(leaving))
            for edge in leaving:
                worker.poke(items, end + edge - leaving.start, worker.follow(graph, edge))
            return
    for edge in leaving:
        neighbour = worker.follow(graph, edge)
        receiver = partition.owner(neighbour)
        end = worker.peek(ends, receiver)
        worker.poke(items, end, neighbour)
        worker.poke(ends, receiver, end + 1)


@helper
def dispatch(worker: Worker, state: Xia, subset: int, level: int, count: int) -> int:
    """Lines 16 and 17. Returns the edges that leave Q_k."""
    buffer, starts, ends = ~level & 1, state.queues.starts[subset], state.ends[worker.me]
    lengths = state.queues.lengths[buffer * worker.size + subset]
    if worker.peek(lengths, worker.size) != (count > 0):  # an idle subset's line stays in every cache
        worker.poke(lengths, worker.size, count > 0)
    if not count:
        return 0
    worker.copy(starts, worker.size, ends, 0)
    edges = 0
    for position in range(count):
        vertex = worker.peek(state.marked[worker.me], position)
        state.tasks.run(worker, vertex)
        leaving = worker.edges(state.graph, vertex)
        send(worker, state, state.queues.items[buffer], leaving)
        edges += len(leaving)
    for receiver in range(worker.size):
        worker.poke(lengths, receiver, ends[receiver] - starts[receiver])
    return edges


@helper
def start(worker: Worker, state: Xia, root: int) -> None:
    """Puts the root in its owner's queue, so that level 0 is like any other."""
    items, starts, lengths = state.queues
    worker.fill_share(state.levels, UNREACHED)
    worker.fill_share(state.tasks.results, 0)
    worker.fill(lengths[worker.me], 0)
    if worker.me == state.partition.owner(root):
        items[0, starts[worker.me, worker.me]] = root
        lengths[worker.me, worker.me] = lengths[worker.me, worker.size] = 1
        state.barrier.reset(worker)
    worker.barrier()


@kernel
def search(worker: Worker, state: Xia, root: int) -> None:
    start(worker, state, root)
    began = worker.now()
    level, active = state.barrier.first_turn(worker)
    while active != RELEASED:
        worker.begin_level(level)
        senders, vertices, edges = list_senders(worker, state, level), 0, 0
        for subset in range(worker.me, worker.size, active):
            count = mark(worker, state, subset, level, senders)
            edges += dispatch(worker, state, subset, level, count)
            vertices += count
        worker.note(level, 0, active)
        worker.end_level(level, vertices, edges)
        workload = edges + vertices * state.task_workload
        if state.sleeps:
            level += 1
            active = active if worker.sleeping_barrier_sum(workload, 0)[0] else RELEASED
        else:
            level, active = state.barrier.wait(worker, level, active, workload)
    if worker.me == 0:
        state.elapsed[0] = worker.now() - began


@compiled
def _count(graph: Csr, partition: Partition, vertices: Array, arcs: Array) -> None:
    for vertex in range(graph.num_vertices()):
        sender = partition.owner(vertex)
        vertices[sender] += 1
        for neighbour in graph.row(vertex):
            arcs[sender, partition.owner(neighbour)] += 1


def new_state(
    graph: Graph,
    partition: Partition,
    barrier: AdaptiveBarrier,
    sleeps: bool,
    tasks: NodeTasks,
    task_workload: int,
) -> Xia:
    workers = partition.parts
    vertices, arcs = np.zeros(workers, np.int64), np.zeros((workers, workers), np.int64)
    _count(outgoing(graph), partition, vertices, arcs)
    if arcs.max() >= 2**32:
        raise InputError("a queue would hold 2^32 vertices or more; use more workers")
    # Each arc is dispatched at most once. Whole lines keep the queues apart, and leave room for a root.
    room = (arcs // _LINE_ITEMS + 1) * _LINE_ITEMS
    starts = (np.cumsum(room) - room.ravel()).reshape(room.shape)
    items, lengths = (
        rows_apart(2, int(room.sum()), np.uint32),
        rows_apart(2 * workers, workers + 1, np.uint32),
    )
    return Xia(
        outgoing(graph),
        partition,
        aligned_zeros(graph.num_vertices, np.int32),
        Queues(items, starts, lengths),
        rows_apart(workers, int(vertices.max()), np.uint32),
        rows_apart(workers, workers),
        rows_apart(workers, workers),
        barrier,
        sleeps,
        tasks,
        task_workload,
        aligned_zeros(1),
    )
