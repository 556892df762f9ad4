"""Two workers that meet in a known way. The root chooses how, and a comment names each line that matters."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from harness.plugin import aligned_zeros, helper, kernel, peek, poke, span
from harness.plugin.vectors import fill_lanes, prefetch

(
    NO_ORDER, BARRIER, SLEEPING_BARRIER, LOCK, FLAG, POKED_FLAG, WAKE, FAILED_SWAP, DECLARED, HALF_DECLARED,
    NEIGHBOURS, SLICE,
) = range(12)  # fmt: skip
ITEM, ROW, COLUMN, PEEK, LANES, SPAN, PREFETCH = range(7)


class State(NamedTuple):
    table: np.ndarray
    flags: np.ndarray
    small: np.ndarray
    seen: np.ndarray


def new_state():
    return State(
        aligned_zeros((3, 20), np.int32), aligned_zeros(64), aligned_zeros(8, np.uint8), aligned_zeros(2)
    )


def line_of(name):
    (number,) = [
        at for at, line in enumerate(Path(__file__).read_text().split("\n"), 1) if line.endswith(f"# {name}")
    ]
    return number


@helper
def produce(worker, state, way):
    if way == LOCK:
        worker.lock(state.flags, 0)
    if way in (DECLARED, HALF_DECLARED):
        poke(state.table[1], 7, 1)
    elif way == NEIGHBOURS:
        state.small[0] = state.table[1, 6] = 1
    elif way == SLICE:
        state.table[1, 5:9] = 1  # slice
    else:
        state.table[1, 7] = 1  # write
    if way == LOCK:
        worker.unlock(state.flags, 0)
    elif way == FLAG:
        worker.store(state.flags, 16, 1)
    elif way == WAKE:
        worker.wake(1)
    elif way == FAILED_SWAP:
        worker.compare_and_swap(state.flags, 32, 5, 6)
    if way in (POKED_FLAG, FAILED_SWAP):
        poke(state.flags, 16, 1)


@helper
def consume(worker, state, way):
    if way == LOCK:
        worker.lock(state.flags, 0)
    elif way in (FLAG, POKED_FLAG, FAILED_SWAP):
        worker.wait_while(state.flags, 16, 0)
        worker.load(state.flags, 32)
        worker.store(state.flags, 16, 0)
    elif way == WAKE:
        worker.sleep()
    state.small[1] = 1
    if way == DECLARED:
        state.seen[1] = peek(state.table[1], 7)
    else:
        state.seen[1] = state.table[1, 7]  # read
    if way == LOCK:
        worker.unlock(state.flags, 0)


@kernel(wraparound=False)
def hand_over(worker, state, way):
    if worker.me == 0:
        produce(worker, state, way)
    if way == BARRIER:
        worker.barrier()
    elif way == SLEEPING_BARRIER:
        worker.sleeping_barrier_sum(0, 0)
    if worker.me == 1:
        consume(worker, state, way)


def _index(worker, state, way):
    at = state.seen[0]
    if way == ITEM:
        state.small[at] = state.small[-1]  # item
    elif way == ROW:
        state.table[at, 0] = 1  # row
    elif way == COLUMN:
        state.table[0][at] = 1  # column
    elif way == PEEK:
        state.seen[1] = peek(state.flags, at)  # peek
    elif way == LANES:
        fill_lanes(state.table[1], at, 1)  # lanes
    elif way == SPAN:
        state.seen[1] = len(span(state.flags, 60, at))  # span
    else:
        prefetch(state.flags, at)


index, index_from_either_end = kernel(_index, wraparound=False), kernel(_index)
