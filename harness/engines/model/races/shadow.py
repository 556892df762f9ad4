"""Happens-before race detection, as in ThreadSanitizer.

Each worker has a vector clock, and so has each item through which workers synchronise. The Team's barriers
and locks are made of such items. Every item remembers a few of its accesses, each with its worker's epoch. An
access races with one of them if either writes, and this worker's clock has not reached that epoch.

A shared counter such as `claim` orders nearly all accesses by chance, and another schedule would order them
otherwise. So each worker also has its clock as it was after its last synchronising load or store, which is
how a barrier ends. Accesses that this clock leaves unordered are contested. They are not reported, but later
schedules hold workers there.
"""

from typing import Any

from harness.engines.model import regions
from harness.engines.model.core import LINE_NUMBER_BITS, MOST_LINES, Core, routine, words_at
from harness.engines.model.races.kinds import DECLARED, SYNCHRONISES, WRITES
from harness.engines.model.races.words import FIRST_EPOCH, HAS_PLAIN_RACE, RACES, RACES_FOUND, SEARCH, SHADOWS
from harness.engines.model.tallies import words_for
from harness.support.jit import helper

# For each array: the addresses of its cells and of its items' clocks, and the bits of an item's size.
CELLS, CLOCKS, ITEM_BITS, ARRAY_WORDS = range(4)
# A cell has slots for accesses, and then the search, plus one, in which its item was first contested, and
# that in which two writes first contested it.
_SLOTS = CONTESTED = 4
REWRITTEN, CELL_WORDS = range(_SLOTS + 1, _SLOTS + 3)
# An access, from its low bits up: its kind, whether another worker has since overwritten what it read,
# its bytes of the item, its source line, its worker and its epoch.
_STALE, _BYTES_AT, _LINE_AT = 1 << 6, 7, 15
_BYTES = 255 << _BYTES_AT
_WORKER_AT = _LINE_AT + LINE_NUMBER_BITS
_EPOCH_AT = _WORKER_AT + 5
MOST_WORKERS = 2 ** (_EPOCH_AT - _WORKER_AT)
RACE_WORDS = 4  # its number in the order of finding, the address, and the two workers
_SIDE_BITS = LINE_NUMBER_BITS + 2


@helper
def _tables_of(core: Core, row: int) -> int:
    return int(words_at(core.detector)[SHADOWS] + 8 * ARRAY_WORDS * regions.index_of(core, row))


@helper
def _item_of(core: Core, row: int, address: int) -> int:
    return int(address - words_at(row)[regions.START] >> words_at(_tables_of(core, row))[ITEM_BITS])


@helper
def cell_of(core: Core, row: int, address: int) -> int:
    return int(words_at(_tables_of(core, row))[CELLS] + 8 * CELL_WORDS * _item_of(core, row, address))


@helper
def _worker_of(access: int) -> int:
    return int(access >> _WORKER_AT & MOST_WORKERS - 1)


@helper
def _is_recent(core: Core, access: int) -> bool:
    return bool(access >> _EPOCH_AT >= words_at(core.detector)[FIRST_EPOCH])


@helper
def has_been(core: Core, cell: int, how: int) -> bool:
    """In an earlier search, so that making a search twice repeats its schedule."""
    return bool(0 < words_at(cell)[how] <= words_at(core.detector)[SEARCH])


@helper
def has_read(core: Core, cell: int) -> bool:
    for slot in range(_SLOTS):
        access = words_at(cell)[slot]
        if _worker_of(access) == core.me and not access & WRITES and _is_recent(core, access):
            return True
    return False


@helper
def _side_of(access: int) -> int:
    return int((access >> _LINE_AT & MOST_LINES - 1) << 2 | (access & (WRITES | DECLARED)) >> 1)


def is_lost_update(key: int) -> bool:
    return bool(key >> 2 * _SIDE_BITS & 1)


def parts_of_key(key: int) -> list[tuple[int, bool, bool]]:
    """Of the earlier access and of the later one: its line, whether it writes and whether it is declared."""
    sides = (key >> _SIDE_BITS & 2**_SIDE_BITS - 1, key & 2**_SIDE_BITS - 1)
    return [(side >> 2, bool(side << 1 & WRITES), bool(side << 1 & DECLARED)) for side in sides]


@routine
def _note_race(core: Core, row: int, address: int, earlier: int, later: int, is_lost: int) -> None:
    detector = words_at(core.detector)
    detector[HAS_PLAIN_RACE] |= not earlier & later & DECLARED
    if is_lost or not (earlier & SYNCHRONISES and later & SYNCHRONISES):
        key = (
            (regions.index_of(core, row) << 1 | is_lost) << _SIDE_BITS | _side_of(earlier)
        ) << _SIDE_BITS | _side_of(later)
        race = words_at(words_for(detector[RACES], RACE_WORDS, key))
        if not race[0]:
            detector[RACES_FOUND] += 1
            race[0], race[1], race[2], race[3] = detector[RACES_FOUND], address, _worker_of(earlier), core.me


@helper
def _note_contest(core: Core, cell: Any, how: int) -> None:
    cell[how] = cell[how] or words_at(core.detector)[SEARCH] + 1


@helper
def _stands_for(later: int, earlier: int) -> bool:
    """Whether all that would race with the earlier access would also race with the later."""
    return not (earlier & ~later & (WRITES | _BYTES) or later & ~earlier & DECLARED)


@helper
def _compare(core: Core, row: int, address: int, access: int) -> None:
    """The access takes a free slot, or else a read's before a write's, and one that precedes it first."""
    cell, best, best_rank = words_at(cell_of(core, row, address)), 0, -1
    for slot in range(_SLOTS):
        other = cell[slot]
        is_ordered = other >> _EPOCH_AT <= words_at(core.clocks)[_worker_of(other)]
        is_settled = other >> _EPOCH_AT <= words_at(core.clocks)[core.workers + _worker_of(other)]
        if (
            not is_settled
            and _worker_of(other) != core.me
            and (other | access) & WRITES
            and other & access & _BYTES
        ):
            _note_contest(core, cell, CONTESTED)
            _note_contest(core, cell, REWRITTEN if other & access & WRITES else CONTESTED)
            if not is_ordered:
                _note_race(core, row, address, other, access, 0)
                cell[slot] |= _STALE * (access & ~other & WRITES != 0)
        rank = is_ordered + 2 * (not other & WRITES)
        if is_ordered and (_stands_for(access, other) or not _is_recent(core, other)):
            cell[slot], rank = 0, 4
        if rank > best_rank:
            best, best_rank = slot, rank
    cell[best] = access


@routine
def note_if_lost(core: Core, row: int, address: int, kind: int) -> None:
    """Before a store that changes the item."""
    cell, is_stale, overwritten = words_at(cell_of(core, row, address)), False, 0
    for slot in range(_SLOTS):
        access = cell[slot] * _is_recent(core, cell[slot])
        is_stale |= _worker_of(access) == core.me and access & _STALE != 0
        overwritten = access if access & WRITES and _worker_of(access) != core.me else overwritten
    if is_stale and overwritten:
        _note_race(core, row, address, overwritten, core.line << _LINE_AT | kind, 1)


@routine
def record(core: Core, row: int, address: int, size: int, kind: int) -> None:
    width = 1 << words_at(_tables_of(core, row))[ITEM_BITS]
    who = words_at(core.clocks)[core.me] << _EPOCH_AT | core.me << _WORKER_AT | core.line << _LINE_AT | kind
    stop = min(address + size, words_at(row)[regions.END])
    while address < stop:
        first = address - words_at(row)[regions.START] & width - 1
        count = min(width - first, stop - address)
        _compare(core, row, address, who | (1 << count) - 1 << first + _BYTES_AT)
        address += count


@helper
def _clocks_of(core: Core, row: int, address: int) -> int:
    return int(words_at(_tables_of(core, row))[CLOCKS] + 8 * core.workers * _item_of(core, row, address))


@routine
def acquire(core: Core, row: int, address: int) -> None:
    mine, released = words_at(core.clocks), words_at(_clocks_of(core, row, address))
    for worker in range(core.workers):
        mine[worker] = max(mine[worker], released[worker])


@routine
def release(core: Core, row: int, address: int) -> None:
    """An update has acquired first, so it hands on what earlier ones released. A store does not."""
    mine, released = words_at(core.clocks), words_at(_clocks_of(core, row, address))
    for worker in range(core.workers):
        released[worker] = mine[worker]
    mine[core.me] += 1


@routine
def settle(core: Core) -> None:
    """The second half of `core.clocks` is the clock by which accesses are contested."""
    for worker in range(core.workers):
        words_at(core.clocks)[core.workers + worker] = words_at(core.clocks)[worker]
