"""Algorithm 1 of Xia and Prasanna, which with a fixed number of threads is also their Figure 1(a).

Vertex v belongs to partition v mod P. Whoever serves partition k in a level unites the queues Q[j][k],
marks the vertices that are new, and dispatches all their neighbours to the queues Q[k][j] of their owners.

Nothing here is atomic. Only a partition's server touches its marks. The queues are double-buffered: a
level reads one set and writes the other, so the one barrier that ends it orders every write before its read.
"""

from typing import NamedTuple

import numpy as np

from harness import Graph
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
    rows_apart,
)

from .barrier import RELEASED, AdaptiveBarrier
from .tasks import NodeTasks

NOTES = ("active",)
_LINE_ITEMS = 32


class Queues(NamedTuple):
    """Q[k][j] of buffer b is `items[b, starts[k, j] : ends[b * P + k, j]]`."""

    items: Array
    starts: Array
    ends: Array


class Xia(NamedTuple):
    graph: Csr
    levels: Array
    queues: Queues
    marked: Array  # Q_k, a row for each worker
    barrier: AdaptiveBarrier
    sleeps: bool  # the Pthread barrier takes the place of the spinning one
    tasks: NodeTasks
    task_workload: int  # what a node task costs, in edges
    elapsed: Array  # nanoseconds from the first level to the last, for `thresholds`


@helper
def owner(vertex: int, partitions: int) -> int:
    if partitions & (partitions - 1):
        return int(np.int64(np.uint32(vertex) % np.uint32(partitions)))
    return vertex & (partitions - 1)  # spares a division for each edge


@helper
def mark(worker: Worker, state: Xia, partition: int, level: int) -> int:
    """Lines 12 to 15. Returns the size of Q_k."""
    items, starts, ends = state.queues
    buffer, marked = level & 1, state.marked[worker.me]
    arrivals = items[buffer]
    count = 0
    for sender in range(worker.size):
        end = worker.peek(ends[buffer * worker.size + sender], partition)
        for position in range(starts[sender, partition], end):
            vertex = worker.peek(arrivals, position)
            if worker.peek(state.levels, vertex) == UNREACHED:
                worker.poke(state.levels, vertex, level)
                worker.poke(marked, count, vertex)
                count += 1
    return count


@helper
def dispatch(worker: Worker, state: Xia, partition: int, level: int, count: int) -> int:
    """Lines 16 and 17. Returns the edges that leave Q_k."""
    buffer, marked = ~level & 1, state.marked[worker.me]
    items, ends = state.queues.items[buffer], state.queues.ends[buffer * worker.size + partition]
    worker.copy(state.queues.starts[partition], worker.size, ends, 0)
    edges = 0
    for position in range(count):
        vertex = worker.peek(marked, position)
        state.tasks.run(worker, vertex)
        leaving = worker.edges(state.graph, vertex)
        edges += len(leaving)
        for edge in leaving:
            neighbour = worker.follow(state.graph, edge)
            receiver = owner(neighbour, worker.size)
            end = worker.peek(ends, receiver)
            worker.poke(items, end, neighbour)
            worker.poke(ends, receiver, end + 1)
    return edges


@helper
def start(worker: Worker, state: Xia, root: int) -> None:
    """Puts the root in its owner's queue, so that level 0 is like any other."""
    items, starts, ends = state.queues
    worker.fill_share(state.levels, UNREACHED)
    worker.fill_share(state.tasks.results, 0)
    worker.copy(starts[worker.me], worker.size, ends[worker.me], 0)
    if worker.me == owner(root, worker.size):
        items[0, starts[worker.me, worker.me]] = root
        ends[worker.me, worker.me] += 1
        state.barrier.reset(worker)
    worker.barrier()


@kernel
def search(worker: Worker, state: Xia, root: int) -> None:
    start(worker, state, root)
    began = worker.now()
    level, active = state.barrier.first_turn(worker)
    while active != RELEASED:
        worker.begin_level(level)
        vertices = edges = 0
        for partition in range(worker.me, worker.size, active):
            count = mark(worker, state, partition, level)
            edges += dispatch(worker, state, partition, level, count)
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
def _count_arcs(graph: Csr, arcs: Array) -> None:
    for vertex in range(graph.num_vertices()):
        row = arcs[owner(vertex, len(arcs))]
        for neighbour in graph.row(vertex):
            row[owner(neighbour, len(arcs))] += 1


def new_state(
    graph: Graph, workers: int, barrier: AdaptiveBarrier, sleeps: bool, tasks: NodeTasks, task_workload: int
) -> Xia:
    # Each arc is dispatched at most once. Whole lines keep the queues apart, and leave room for a root.
    arcs = np.zeros((workers, workers), np.int64)
    _count_arcs(outgoing(graph), arcs)
    room = (arcs // _LINE_ITEMS + 1) * _LINE_ITEMS
    starts = (np.cumsum(room) - room.ravel()).reshape(room.shape)
    queues = Queues(rows_apart(2, int(room.sum()), np.uint32), starts, rows_apart(2 * workers, workers))
    return Xia(
        outgoing(graph),
        aligned_zeros(graph.num_vertices, np.int32),
        queues,
        rows_apart(workers, graph.num_vertices // workers + 1, np.uint32),
        barrier,
        sleeps,
        tasks,
        task_workload,
        aligned_zeros(1),
    )
