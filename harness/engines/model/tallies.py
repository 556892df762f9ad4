"""A hash table from keys to a few words each, which compiled code fills in and Python reads."""

import numpy as np

from harness.engines.model.core import scattered, words_at
from harness.support.arrays import Array
from harness.support.jit import helper

_ROWS = 2**12
_MOST_PROBES = 64


def new_tally(words: int) -> Array:
    """A row is its key plus one, and then so many words. The last takes the keys that find no room."""
    return np.zeros((_ROWS + 1, 1 + words), np.int64)


def used_rows(tally: Array) -> list[list[int]]:
    """Each is a key and its words."""
    rows = tally[np.flatnonzero(tally[:_ROWS, 0])]
    return [[key - 1, *words] for key, *words in rows.tolist()]


@helper
def words_for(tally: int, words: int, key: int) -> int:
    """Their address."""
    for probe in range(_MOST_PROBES):
        row = tally + 8 * (1 + words) * (scattered(key) + probe & _ROWS - 1)
        if words_at(row)[0] in (0, key + 1):
            words_at(row)[0] = key + 1
            return row + 8
    return tally + 8 * (1 + words) * _ROWS + 8
