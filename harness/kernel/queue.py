"""A queue that all workers append to, each through a private batch."""

from typing import NamedTuple

import numpy as np

from harness.kernel import cpu
from harness.kernel.worker import Worker
from harness.support.arrays import Array, aligned_zeros
from harness.support.jit import with_methods

# Large enough to make the shared reservation rare, small enough to stay in the first-level cache.
BATCH = 1024


@with_methods
class SharedQueue(NamedTuple):
    """A level's vertices follow `tail`, in slots that `Worker.reserve` hands out once each.

    They may be read after the next barrier. `held` counts the vertices in the worker's own batch.
    """

    vertices: Array
    batches: Array

    def push(self, worker: Worker, tail: int, held: int, vertex: int) -> int:
        """Returns the new `held`."""
        self.batches[worker.me, held] = vertex
        if held + 1 < BATCH:
            return held + 1
        self.flush(worker, tail, BATCH)
        return 0

    def push_word(self, worker: Worker, tail: int, held: int, index: int, word: int) -> int:
        """Pushes the vertices in word `index` of a bitmap."""
        while word:
            held = self.push(worker, tail, held, index * 64 + cpu.lowest_bit(word))
            word &= word - 1
        return held

    def flush(self, worker: Worker, tail: int, held: int) -> None:
        if held:
            worker.copy(self.batches[worker.me], held, self.vertices, tail + worker.reserve(held))


def new_queue(capacity: int, workers: int) -> SharedQueue:
    return SharedQueue(aligned_zeros(capacity, np.uint32), aligned_zeros((workers, BATCH), np.uint32))
