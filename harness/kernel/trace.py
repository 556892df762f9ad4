"""What each worker did at each level of one search."""

import numpy as np

from harness.support.arrays import Array

# A row is one 64-byte line: these four fields, then the plugin's notes.
BEGAN, ENDED, VERTICES, EDGES, FIRST_NOTE = range(5)
_ROW_WORDS, _PAGE_WORDS = 8, 512

# Bounds the buffer to 64 MiB. Deeper levels are left out of the trace.
_MOST_ROWS = 2**20

Trace = dict[str, Array]


def rounds_that_fit(workers: int) -> int:
    return _MOST_ROWS // workers


def new_buffer(levels: int, workers: int, is_timed: bool = True) -> Array:
    """It starts on a page. The compiler may merge a store to it with another, which the model then sees."""
    rows = min(levels, rounds_that_fit(workers))
    words = np.zeros(workers * rows * _ROW_WORDS + _PAGE_WORDS, np.int64)
    start = -(words.ctypes.data // words.itemsize) % _PAGE_WORDS
    buffer = words[start : start + len(words) - _PAGE_WORDS].reshape(workers, rows, _ROW_WORDS)
    if is_timed:
        buffer.fill(0)  # takes the page faults now, before the search
    return buffer


def decode(buffer: Array, notes: tuple[str, ...]) -> Trace:
    """Arrays of shape (levels, workers). Times are seconds from the first event, NaN for an idle worker."""
    took_part = buffer[:, :, BEGAN].T != 0
    if not took_part.any():
        return {}
    levels = np.flatnonzero(took_part.any(axis=1))[-1] + 1
    rows, took_part = buffer.transpose(2, 1, 0)[:, :levels], took_part[:levels]
    start = rows[BEGAN][took_part].min()
    return {
        "began": np.where(took_part, (rows[BEGAN] - start) * 1e-9, np.nan),
        "ended": np.where(took_part, (rows[ENDED] - start) * 1e-9, np.nan),
        "vertices": rows[VERTICES],
        "edges": rows[EDGES],
        **{name: rows[FIRST_NOTE + slot] for slot, name in enumerate(notes)},
    }
