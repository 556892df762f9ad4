"""Says of each transfer of a cache line which two source lines met there, and whether over the same item.

One word for each cache line holds the items that its last writer wrote, the item for which its last reader
fetched it, and the source lines of both. A transfer is true sharing if the access and the other side have an
item in common, and otherwise false sharing.
"""

from typing import Any

from harness.engines.model.core import LINE_NUMBER_BITS, MOST_LINES, Core, words_at
from harness.engines.model.tallies import words_for
from harness.support.jit import helper

# From the low bits up: the written items, the reader's item, the reader's line and the writer's.
_WRITTEN = 2**32 - 1
_READ_AT, _READER_AT, _WRITER_AT = 32, 37, 37 + LINE_NUMBER_BITS
_READING = 2**_WRITER_AT - 1 ^ _WRITTEN
_LINE = MOST_LINES - 1

USERS = 1  # the word of a record of the directory
TALLY_WORDS = 1  # picoseconds


@helper
def _item_of(place: int) -> int:
    """32 bits must do for 64 bytes, so an odd byte shares its bit with one that is half a line away."""
    return (place & 63) >> 1 ^ (place & 1) << 4


@helper
def note_read(core: Core, record: Any, place: int) -> None:
    record[USERS] = record[USERS] & ~_READING | core.line << _READER_AT | _item_of(place) << _READ_AT


@helper
def note_new_writer(core: Core, record: Any, place: int) -> None:
    record[USERS] = core.line << _WRITER_AT | 1 << _item_of(place)


@helper
def note_write(core: Core, record: Any, place: int) -> None:
    record[USERS] = record[USERS] & 2**_WRITER_AT - 1 | core.line << _WRITER_AT | 1 << _item_of(place)


@helper
def note_range(record: Any, place: int, size: int) -> None:
    """After `note_write` for its first byte."""
    first, stop = (place & 63) >> 1, min((place & 63) + size + 1, 64) >> 1
    record[USERS] |= (1 << stop) - (1 << first)


@helper
def note_transfer(
    core: Core, record: Any, row: int, place: int, writes: int, meets_reader: bool, time: int
) -> None:
    """`row` is the array's. The other side is the last writer, unless it `meets_reader` or there is none."""
    users = record[USERS]
    written, mine, read = users & _WRITTEN, 1 << _item_of(place), 1 << (users >> _READ_AT & 31)
    meets_writer = written != 0 and not meets_reader
    if meets_writer:
        is_true, other = written & mine != 0, users >> _WRITER_AT & _LINE
    else:  # a reader that came for what was written has probably read all of it
        is_true, other = mine == read or written & (mine | read) == mine | read, users >> _READER_AT & _LINE
    lines = (row << LINE_NUMBER_BITS | core.line) << LINE_NUMBER_BITS | other
    words_at(words_for(core.sharing, TALLY_WORDS, lines << 3 | writes << 2 | meets_writer << 1 | is_true))[
        0
    ] += time


def parts_of_key(key: int) -> tuple[int, int, bool, int, bool, bool]:
    """The array's row; the line that waited, and if it wrote; the same of the other; if they truly share."""
    row, lines = divmod(key >> 3, MOST_LINES**2)
    return row, lines >> LINE_NUMBER_BITS, bool(key & 4), lines & _LINE, bool(key & 2), bool(key & 1)
