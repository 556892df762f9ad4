"""What happens when a thread's local list is full, which the paper does not say.

Every thread may queue every vertex, so lists for the worst case would grow with the threads. Up to the
paper's 32 they have that room. More threads share as much, and one whose list is full claims further vertices
with a compare-and-swap, into one list for all. No vertex is won twice, so that list cannot overflow.
"""

from typing import NamedTuple

import numpy as np

from harness.plugin import UNREACHED, Array, Worker, aligned_zeros, span, with_methods

WHOLE_LISTS = 32


@with_methods
class NoOverflow(NamedTuple):
    """For lists that cannot fill up. It compiles to nothing."""

    room: int  # of each local list

    def is_full(self, length: int) -> bool:
        return False

    def claim(self, worker: Worker, distances: Array, vertex: int, distance: int) -> int:
        return 0

    def split(self, length: int) -> tuple[int, int]:
        return length, 0

    def append_to(self, worker: Worker, shared: Array, size: int, spilled: int) -> int:
        return size


@with_methods
class Overflow(NamedTuple):
    room: int
    vertices: Array
    end: Array  # one number

    def is_full(self, length: int) -> bool:
        return length >= self.room

    def claim(self, worker: Worker, distances: Array, vertex: int, distance: int) -> int:
        """Returns 1 if this thread has queued the vertex."""
        if not worker.compare_and_swap(distances, vertex, UNREACHED, distance):
            return 0
        self.vertices[worker.fetch_add(self.end, 0, 1)] = vertex
        return 1

    def split(self, length: int) -> tuple[int, int]:
        """Of the vertices that a thread has queued: those in its own list, and those here."""
        return min(length, self.room), max(length - self.room, 0)

    def append_to(self, worker: Worker, shared: Array, size: int, spilled: int) -> int:
        """Puts the `spilled` vertices after the `size` of the local lists, and returns the total.

        All call it, after the barrier that ends the level. Its own barrier frees this list for the next.
        """
        if spilled:
            start, stop = worker.share(spilled)
            worker.copy(span(self.vertices, start, stop), stop - start, shared, size + start)
            if worker.me == 0:
                self.end[0] = 0
            worker.barrier()
        return size + spilled


def new_overflow(vertices: int, threads: int) -> tuple[Overflow | NoOverflow, int]:
    """With the most that a frontier can then hold."""
    if threads <= WHOLE_LISTS:
        return NoOverflow(vertices), threads * vertices
    room = -(-WHOLE_LISTS * vertices // threads)
    return Overflow(room, aligned_zeros(vertices, np.uint32), aligned_zeros(1)), threads * room + vertices
