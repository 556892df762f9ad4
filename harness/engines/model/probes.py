"""Micro-benchmarks of this host, from which `calibration` makes a profile. None of them is a search."""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from harness.engines.threads.team import Team
from harness.kernel.csr import Csr
from harness.kernel.worker import Worker
from harness.support.arrays import LINE_WORDS, Array, aligned_zeros, read_only
from harness.support.jit import kernel

_ROUNDS = 9
_WORDS_PER_LINE = 8
_SLEEPER_SETTLES_NS = 100_000


class Probe(NamedTuple):
    data: Array
    results: Array  # written at the end, so that the compiler keeps the loop


def nanoseconds(team: Team, probe: Callable[[Worker, Probe, int], None], data: Array, steps: int) -> float:
    """For one step of the probe, in the best of a few rounds: noise only ever adds time."""
    return _best_ns(team, team.bind(probe, Probe(data, aligned_zeros(team.size)), None), steps)


def _best_ns(team: Team, run: Callable[[int], object], steps: int) -> float:
    seconds = []
    with team.caller_pinned():
        for _ in range(_ROUNDS):
            start = time.perf_counter()
            run(steps)
            seconds.append(time.perf_counter() - start)
    return min(seconds) * 1e9 / steps


def cycle_of_lines(size_bytes: int) -> Array:
    """The first word of each cache line holds the index of another, in one random cycle."""
    order = np.random.default_rng(0).permutation(size_bytes // 64) * _WORDS_PER_LINE
    data = aligned_zeros(size_bytes // 8)
    data[order] = np.roll(order, -1)
    return data


@kernel
def dependent_loads(worker: Worker, probe: Probe, steps: int) -> None:
    at = probe.results[0]  # goes on where the last round ended, or its lines would still be cached
    for _ in range(steps):
        at = worker.peek(probe.data, at)
    probe.results[0] = at


@kernel
def independent_loads(worker: Worker, probe: Probe, steps: int) -> None:
    """The data's length must be a power of two. Each load decides a branch, as a test of a mark does."""
    mask, at = len(probe.data) - 1, probe.results[0]
    for _ in range(steps):
        at = at * 6364136223846793005 + 1442695040888963407
        if worker.peek(probe.data, (at >> 24) & mask) < 0:
            break
    probe.results[0] = at


@kernel
def cached_loads(worker: Worker, probe: Probe, steps: int) -> None:
    for step in range(steps):
        if worker.peek(probe.data, step & 1023) < 0:
            worker.poke(probe.results, 0, step)


@kernel
def arithmetic(worker: Worker, probe: Probe, steps: int) -> None:
    value = probe.results[0]
    for step in range(steps // 4):
        value = (value ^ step) + (value >> 3) + 1
    probe.results[0] = value


@kernel
def atomic_updates(worker: Worker, probe: Probe, steps: int) -> None:
    for _ in range(steps):
        worker.fetch_add(probe.data, 0, 1)


@kernel
def line_transfers(worker: Worker, probe: Probe, steps: int) -> None:
    """Two workers take turns. A turn moves the line twice: to be read, and to be written."""
    for turn in range(worker.me, steps // 2, 2):
        worker.wait_while(probe.data, 0, turn - 1)
        worker.store(probe.data, 0, turn + 1)
    worker.barrier()
    probe.data[0] = 0


@kernel
def streamed_bytes(worker: Worker, probe: Probe, steps: int) -> None:
    start, stop = worker.share(steps // 64)
    total = 0
    for line in range(start, stop):
        total += worker.peek(probe.data, line * _WORDS_PER_LINE)
    probe.results[worker.me] = total


class _Lists(NamedTuple):
    graph: Csr
    results: Array


@kernel
def _scan_lists(worker: Worker, lists: _Lists, steps: int) -> None:
    mask = lists.graph.num_vertices() - 1
    for step in range(steps):
        for edge in worker.edges(lists.graph, step & mask):
            if worker.follow(lists.graph, edge):
                worker.poke(lists.results, 0, edge)


def list_ns(team: Team, least: int, most: int) -> float:
    """For scanning one adjacency list, in order, whose length is random between the two."""
    lengths = np.random.default_rng(0).integers(least, most + 1, 2**16)
    offsets = np.concatenate([[0], np.cumsum(lengths)])
    graph = Csr(read_only(offsets), read_only(np.zeros(offsets[-1], np.uint32)))
    return _best_ns(team, team.bind(_scan_lists, _Lists(graph, aligned_zeros(1)), None), 2**19)


@kernel
def _wake_ups(worker: Worker, times: Array, steps: int) -> None:
    for step in range(steps):
        worker.barrier()
        if worker.me == 0:
            until = worker.now() + _SLEEPER_SETTLES_NS
            while worker.now() < until:
                pass
            times[step, 0] = worker.now()
        worker.sleeping_barrier_sum(0, 0)
        times[step, 1 + worker.me * LINE_WORDS] = worker.now()


def waking_ns(pair: Team) -> tuple[float, float]:
    """From a worker's arrival at a barrier where the other sleeps, until each of the two has left."""
    times = aligned_zeros((500, 2 * LINE_WORDS))
    run = pair.bind(_wake_ups, times, None)
    with pair.caller_pinned():
        run(len(times))
    waker, sleeper = (float(np.median(times[:, 1 + me * LINE_WORDS] - times[:, 0])) for me in (0, 1))
    return waker, sleeper
