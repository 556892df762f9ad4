"""Numbered blocks that a kernel, which cannot allocate, takes and gives back in constant time.

Each worker keeps some spare numbers. It trades them in batches with a shared stack, under a lock that
also orders a block's last use before its next. Block 0 is never handed out, and so can mean none.
"""

from typing import NamedTuple

import numpy as np

from harness.plugin import LINE_WORDS, Array, Worker, aligned_zeros, rows_apart, subroutine, with_methods

BATCH = 16
LOCK, RETURNED, ISSUED = range(3)


@with_methods
class Pool(NamedTuple):
    spares: Array  # for each worker a count, then that many numbers
    returned: Array
    words: Array

    def capacity(self) -> int:
        return len(self.returned)

    def reset(self, worker: Worker) -> None:
        """Every worker calls it, before a barrier."""
        self.spares[worker.me, 0] = 0
        if worker.me == 0:
            self.words[LOCK] = self.words[RETURNED] = self.words[ISSUED] = 0

    def take(self, worker: Worker) -> int:
        spares = self.spares[worker.me]
        if not spares[0]:
            _draw_batch(worker, self)
        spares[0] -= 1
        return int(spares[spares[0] + 1])

    def give(self, worker: Worker, block: int) -> None:
        spares = self.spares[worker.me]
        if spares[0] == 2 * BATCH:
            _return_batch(worker, self)
        spares[0] += 1
        spares[spares[0]] = block


@subroutine
def _draw_batch(worker: Worker, pool: Pool) -> None:
    spares, words = pool.spares[worker.me], pool.words
    worker.lock(words, LOCK)
    for slot in range(1, BATCH + 1):
        if words[RETURNED]:
            words[RETURNED] -= 1
            spares[slot] = pool.returned[words[RETURNED]]
        else:
            words[ISSUED] += 1
            spares[slot] = words[ISSUED]
    is_exhausted = words[ISSUED] >= pool.capacity()
    worker.unlock(words, LOCK)
    spares[0] = BATCH
    if is_exhausted:
        raise MemoryError("a pool was sized too small")


@subroutine
def _return_batch(worker: Worker, pool: Pool) -> None:
    spares, words = pool.spares[worker.me], pool.words
    worker.lock(words, LOCK)
    for slot in range(BATCH + 1, 2 * BATCH + 1):
        pool.returned[words[RETURNED]] = spares[slot]
        words[RETURNED] += 1
    worker.unlock(words, LOCK)
    spares[0] = BATCH


def new_pool(most_in_use: int, workers: int) -> Pool:
    capacity = 1 + most_in_use + 2 * BATCH * workers
    return Pool(
        rows_apart(workers, 1 + 2 * BATCH), aligned_zeros(capacity, np.int64), aligned_zeros(LINE_WORDS)
    )
