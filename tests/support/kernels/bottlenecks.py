"""A search with one planted bottleneck, which `plant` chooses. A comment names each one's line."""

from typing import NamedTuple

import numpy as np

from harness.plugin import (
    Answer,
    Csr,
    Prepared,
    SharedQueue,
    aligned_zeros,
    helper,
    kernel,
    new_queue,
    outgoing,
    peek,
    prepared_algorithm,
    random_integers,
    rows_apart,
)

PLANTS = ("nothing", "counter", "false_sharing", "serial", "relay", "branch", "gather")
NOTHING, COUNTER, FALSE_SHARING, SERIAL, RELAY, BRANCH, GATHER = range(len(PLANTS))
TABLE_BITS = 24


class State(NamedTuple):
    graph: Csr
    levels: np.ndarray
    queue: SharedQueue
    plant: int
    counts: np.ndarray
    own: np.ndarray
    coins: np.ndarray
    table: np.ndarray


@helper
def for_each_edge(worker, state, neighbour, edges):
    own = state.own[worker.me]
    if state.plant == COUNTER:
        worker.fetch_add(state.counts, 0, 1)  # planted: counter
    elif state.plant == FALSE_SHARING:
        worker.fetch_add(state.counts, worker.me, 1)  # planted: false_sharing
    elif state.plant == BRANCH:
        coins = state.coins[edges & 2047]
        for bit in range(16):
            if coins >> bit & 1:  # planted: branch
                own[bit] += 1
    elif state.plant == GATHER:
        index = np.int64(neighbour) * 40503 + edges * 7919
        for _ in range(4):
            index = (index + 1) * 2654435761 + state.table[index & 2**TABLE_BITS - 1]  # planted: gather
        own[0] += index


@kernel(wraparound=False)
def search(worker, state, root):
    graph, levels, queue = state.graph, state.levels, state.queue
    worker.fill_share(levels, -1)
    worker.barrier()
    if worker.me == 0:
        levels[root], queue.vertices[0] = 0, root
    worker.barrier()
    head, tail, level, edges = 0, 1, 0, 0
    while head < tail:
        start, stop = worker.share(tail - head)
        found = held = 0
        for vertex in queue.vertices[head + start : head + stop]:
            for neighbour in graph.row(vertex):
                edges += 1
                for_each_edge(worker, state, neighbour, edges)
                if peek(levels, neighbour) < 0 and worker.compare_and_swap(levels, neighbour, -1, level + 1):
                    held = queue.push(worker, tail, held, neighbour)
                    found += 1
        queue.flush(worker, tail, held)
        if state.plant == SERIAL and worker.me == 0:
            for target in graph.targets:
                state.own[0, 1] += target // (level + 3)  # planted: serial
        if state.plant == RELAY:  # each worker waits for the one before
            if worker.me == 0:
                for target in graph.targets:
                    state.own[0, 2] += target // (level + 5)  # planted: relay
            else:
                worker.wait_while(state.own[worker.me - 1], 15, 0)
                worker.store(state.own[worker.me - 1], 15, 0)
            worker.store(state.own[worker.me], 15, 1)
        head, tail, level = tail, tail + worker.barrier_sum(found, 0)[0], level + 1


@prepared_algorithm(answers="levels")
def bottleneck(graph, team, plant="nothing"):
    levels = aligned_zeros(graph.num_vertices, np.int32)
    state = State(
        outgoing(graph),
        levels,
        new_queue(graph.num_vertices, team.size),
        PLANTS.index(plant),
        aligned_zeros(team.size),
        rows_apart(team.size, 16),
        random_integers("coins", 2048, 2**16),
        aligned_zeros(2**TABLE_BITS, np.int32),
    )
    return Prepared(team.bind(search, state, Answer(levels)))
