"""Kernels that each exercise one cost of the model, written as a user would write them."""

import math

import numpy as np

from harness.plugin import runtimes
from harness.support.jit import kernel

TABLE = np.arange(2**16)


@kernel
def chase(worker, data, steps):
    at = 0
    for _ in range(steps):
        at = worker.load(data, at)


@kernel
def count(worker, data, stride):
    for _ in range(200):
        worker.fetch_add(data, worker.me * stride, 1)


@kernel
def meet(worker, data, sleeps):
    for _ in range(20):
        if sleeps:
            worker.sleeping_barrier_sum(0, 0)
        else:
            worker.barrier()


@kernel
def stream(worker, data, root):
    worker.fill_share(data, 1)


@kernel
def stuck(worker, data, root):
    if worker.me == 0:
        worker.wait_while(data, 5, 0)
    elif worker.me < 3:
        worker.barrier()


@kernel
def fail(worker, data, root):
    if worker.me == 2:
        raise ValueError("worker 2 gives up")
    worker.barrier()


@kernel
def race(worker, data, root):
    """Loses updates unless the workers happen to come one after another."""
    worker.store(data, 0, worker.load(data, 0) + 1)


@kernel
def plain_chase(worker, data, steps):
    at = 0
    for _ in range(steps):
        at = data[at]
    data[1] = at


@kernel
def independent(worker, data, steps):
    total = 0
    for step in range(steps):
        total += worker.peek(data, step * 40503 * 8 & len(data) - 1)
    data[1] = total


@kernel
def walk(worker, data, direction):
    at = 0 if direction > 0 else len(data) - 8
    for _ in range(len(data) // 8):
        at += 8 * direction + worker.peek(data, at)
    data[1] = at


@kernel
def branch(worker, data, root):
    for at in range(1, len(data)):
        if data[at]:
            worker.poke(data, 0, at)


@kernel
def arithmetic(worker, data, steps):
    value = data[0]
    for step in range(steps):
        value = (value ^ step) * 31 + (value >> 3)
    data[0] = value


@kernel
def declared(worker, data, operations):
    worker.computed(operations)


@kernel
def look_up(worker, data, root):
    """LLVM makes vector code of it, and reads a table that the state does not hold."""
    for at in range(len(data)):
        data[at] += TABLE[at * 9 & 2**16 - 1]


@kernel
def own_waits(worker, data, root):
    """A flag and a lock that never call `relax`."""
    while worker.load(data, 0) != worker.me:
        pass
    worker.store(data, 0, worker.me + 1)
    for _ in range(50):
        while worker.exchange(data, 16, 1):
            pass
        data[32] += 1
        worker.store(data, 16, 0)


@kernel
def own_waits_in_vain(worker, data, root):
    if worker.me == 0:
        while not worker.load(data, 3):
            pass
    elif worker.me == 1:
        while not worker.compare_and_swap(data, 40, 1, 2):
            pass
    else:
        while not data[80]:
            pass


@kernel
def timed_waits(worker, data, nanoseconds):
    """Worker 1 has a slow load under way, and watches a word that nobody writes."""
    if worker.me:
        data[1] = worker.load(data, 2048)
        worker.pause(nanoseconds)
        until, spins = worker.now() + nanoseconds, 0
        while not worker.load(data, 0) and worker.now() < until:
            spins = worker.relax(spins)
        data[2] = worker.now()
    else:
        worker.pause(100 * nanoseconds)


@kernel
def read_beside_a_writer(worker, data, distance):
    mask = len(data) >> 12  # 1, which the compiler must not know
    for step in range(200_000):
        if worker.me:
            worker.poke(data, 512 + (step & mask), worker.peek(data, distance + (step & mask)))
        else:
            worker.poke(data, step & mask, step)


@kernel
def count_by_swapping(worker, data, bound):
    while True:
        old = worker.load(data, 0)
        if old >= bound:
            break
        worker.compare_and_swap(data, 0, old, old + 1)


@kernel
def waits_that_end_by_themselves(worker, data, turns):
    if worker.me == 0:
        spins, before = 0, -1
        for _ in range(turns):
            if worker.load(data, 0):
                break
            spins = worker.relax(spins)
        while True:  # until two reads agree
            seen = worker.load(data, 16)
            if seen == before:
                break
            before = seen
        data[32] = worker.now()
    worker.pause(1_000_000)


@kernel
def own_views(worker, views, root):
    for _ in range(5000):
        worker.fetch_add(views[worker.me], 0, 1)


@kernel
def mathematics(worker, data, steps):
    for step in range(steps):
        data[step & 7] = int(1000 * math.sin(step))


@kernel
def talks(worker, data, root):
    print("level", root)


@kernel
def prints(worker, data, turns):
    for turn in range(turns):
        worker.fetch_add(data, 0, 1)
        print("worker", worker.me, "turn", turn)


@kernel
def idle(worker, data, root):
    data[worker.me] = worker.now()


@kernel
def touch_pages(worker, data, is_fresh):
    if is_fresh:
        worker.reallocate(data)
    for _ in range(2):
        for at in range(0, len(data) // 2, 512):
            data[at] = 1


@kernel
def call_runtimes(worker, data, counts):
    """The digits of `counts` say how often it calls each."""
    for _ in range(counts % 10):
        runtimes.openmp_barrier(worker)
    for _ in range(counts // 10 % 10):
        runtimes.openmp_region(worker)
    for _ in range(counts // 100 % 10):
        runtimes.cilk_spawn(worker)
    for _ in range(counts // 1000):
        runtimes.cilk_steal(worker)


@kernel
def second_worker_misses(worker, data, steps):
    """Each load depends on the last, and is far from it."""
    at = 0
    for _ in range(steps * worker.me):
        at = (at + 8 * 1031 + data[at]) % (len(data) - 8)
    worker.barrier()
    if worker.me:
        data[-1] = at
