"""Finds a line for an access that the first-level cache cannot answer, and keeps the copies coherent.

A directory gives each writable line a version, which a write raises. It also names the last worker to fetch
the line, who stands for all that hold it. Workers that fight over a line take their turns in exact order.
"""

from typing import Any

from harness.engines.model import regions, schedule
from harness.engines.model.core import (
    MISSES,
    TRANSFERS,
    WAITING,
    Core,
    because,
    blame,
    chance,
    clock,
    core_of,
    routine,
    spend,
    stall_until,
    words_at,
)
from harness.engines.model.hardware import caches, memory, sharing
from harness.engines.model.hardware.caches import ARRIVAL, LINE_BITS, TAG, VERSION_BITS
from harness.support.jit import helper

# Kinds of access. Odd ones write, and those from LOAD on synchronise.
PEEK, POKE, LOAD, STORE, _, UPDATE = range(6)
BUSY_LINES = 1024
ENTRY, RECORD_WORDS = 0, 2  # the directory has a record for each line, whose other word is `sharing.USERS`

# A directory entry, from its low bits up: the holder plus one, six flags, and the version. FAR copies are
# in several shared caches. A FRESH line has not been written since it came from memory. A MISSED one
# was taken from a reader that has come back for it.
_HOLDER = 2 ** (schedule.ID_BITS + 1) - 1
_SHARED, _FAR, _DIRTY, _WATCHED, _FRESH, _MISSED = (_HOLDER + 1 << flag for flag in range(6))
_VERSION_AT = schedule.ID_BITS + 7
_POLLING_SLACK = 500_000


@helper
def record_of(core: Core, line: int) -> Any:
    return words_at(core.directory + 8 * RECORD_WORDS * line)


@helper
def tag_of(line: int, entry: int) -> int:
    return line << VERSION_BITS | entry >> _VERSION_AT & (1 << VERSION_BITS) - 1


@helper
def may_write(core: Core, entry: int) -> bool:
    return bool(entry & 2**_VERSION_AT - 1 == core.me + 1 | _DIRTY)


@helper
def _distance_to_holder(core: Core, line: int, entry: int) -> int:
    """The latency to another worker that has the line, or 0."""
    if entry & _HOLDER in (0, core.me + 1):
        return 0
    holder, tag = core_of(core.cores, (entry & _HOLDER) - 1), tag_of(line, entry)
    is_near = holder.cache == core.cache
    is_held = (
        (not is_near and caches.holds(caches.shared(holder), tag))
        or caches.first_level(holder, line)[TAG] == tag
        or caches.holds(caches.private(holder), tag)
    )
    return max(core.transfer if is_near else core.remote_transfer, 1) if is_held else 0


@helper
def _take_turn(core: Core, line: int, kind: int) -> tuple[int, bool]:
    """Lets earlier workers go first. Returns the distance to the holder, and if the line is fought over."""
    if kind >= LOAD and core.jitter:
        spend(core, chance(core, core.jitter), WAITING)
    entry, held = record_of(core, line)[ENTRY], caches.first_level(core, line)[TAG]
    distance = _distance_to_holder(core, line, entry)
    if distance and kind == UPDATE:
        core.contested = line  # the next update of it may find it gone again
    is_fought_over = (distance > 0 and (kind & 1 or entry & _DIRTY) > 0) or (
        kind == UPDATE and line == core.contested
    )
    if kind < LOAD:
        is_fought_over &= held >> VERSION_BITS == line and (
            held != tag_of(line, entry) or entry & _MISSED > 0
        )
        if is_fought_over:  # or the worker would keep the line to itself for a whole turn
            schedule.stay_close(core, distance)
    slack = 0 if is_fought_over or core.jitter else _POLLING_SLACK if kind == LOAD else core.slack
    if clock(core) > core.limit + slack:
        schedule.give_way(core)
        distance = _distance_to_holder(core, line, record_of(core, line)[ENTRY])
    return distance, is_fought_over or kind >= LOAD


@helper
def _queue_for(core: Core, line: int, issue: int, occupancy: int) -> int:
    """A line moves to one worker at a time. This is what makes a barrier dearer with every worker."""
    busy = words_at(core.busy + (line & BUSY_LINES - 1) * 16)
    begins = (max(issue, busy[1]) if busy[0] == line else issue) + chance(core, core.transfer >> 4)
    if occupancy:
        busy[0], busy[1] = line, begins + occupancy
    return int(begins)


@helper
def _after_reading(core: Core, entry: int, distance: int, is_far: bool) -> int:
    kept = entry & ~(_HOLDER | _DIRTY | (_SHARED | _FAR) * is_far) | _FRESH * is_far
    is_other_cache = distance and core_of(core.cores, (entry & _HOLDER) - 1).cache != core.cache
    return int(kept | core.me + 1 | (_SHARED if distance else 0) | (_FAR if is_other_cache else 0))


@helper
def watch_if_held(core: Core, line: int) -> bool:
    """The short way for an acquiring load of a writable line, as most turns of a spin-wait are."""
    entry = record_of(core, line)[ENTRY]
    if caches.first_level(core, line)[TAG] != tag_of(line, entry):
        return False
    if core.jitter or clock(core) > core.limit + _POLLING_SLACK:
        return False
    record_of(core, line)[ENTRY] = entry | _WATCHED
    schedule.watch(core, line)
    return True


@routine
def bring(core: Core, array: int, place: int, kind: int, issue: int) -> int:
    """Returns when the line of that address is there for this kind of access. It may pass the turn."""
    region, line, writes = words_at(array), place >> LINE_BITS, kind & 1
    record = record_of(core, line & region[regions.WRITABLE])
    distance, is_ordered = _take_turn(core, line, kind) if region[regions.WRITABLE] else (0, False)
    entry, first = record[ENTRY], caches.first_level(core, line)
    tag = tag_of(line, entry)
    is_first = first[TAG] == tag
    is_held = is_first or caches.touch(caches.private(core), tag)
    is_cached = is_held or caches.touch(caches.shared(core), tag)

    is_taken = distance > 0 and (writes or (entry & _DIRTY and not is_held)) > 0
    is_far = not is_cached and not distance
    latency, cause = memory.latency_of(core, line) if is_far else 0 if is_held else core.shared_hit, MISSES
    if is_taken or (distance and not is_cached):
        latency, cause = distance, TRANSFERS if is_taken or kind >= LOAD else MISSES
    if writes and entry & _SHARED and not is_far:  # the other copies must be called in
        is_taken, cause = True, TRANSFERS
        latency = max(latency, core.remote_transfer if entry & _FAR else core.transfer)

    if is_ordered and (is_taken or not is_cached) and not is_far:
        arrival = because(_queue_for(core, line, issue, latency if is_taken else 0) + latency, cause)
    elif is_taken or not is_held:
        arrival = memory.arrival_of(core, array, line, issue, latency, cause, is_far)
    elif is_first:
        arrival = issue + core.first_hit
    else:
        arrival = because(memory.translated(core, line, issue) + core.private_hit, MISSES)
    if is_taken or not is_first:
        blame(core, arrival, core.line)
    core.fetched += is_far
    if cause == TRANSFERS:
        region[regions.CONTENDED] += arrival - issue
        meets_reader = writes and not entry & _DIRTY and entry & _HOLDER != core.me + 1
        row = regions.index_of(core, array)
        sharing.note_transfer(core, record, row, place, writes, meets_reader != 0, arrival - issue)
    arrival = max(arrival, first[ARRIVAL]) if is_first else arrival

    if writes:
        if entry & _FRESH or is_far:  # it will have to go back
            memory.use_bandwidth(core, line, issue)
        if entry & _WATCHED and not core.is_patient:
            schedule.wake_watchers(core, line)
        if entry & _SHARED or entry & _HOLDER != core.me + 1:
            sharing.note_new_writer(core, record, place)
            entry += 1 << _VERSION_AT
            tag = tag_of(line, entry)
            caches.touch(caches.private(core), tag)
            caches.touch(caches.shared(core), tag)
        entry = entry >> _VERSION_AT << _VERSION_AT | _DIRTY | core.me + 1
        sharing.note_write(core, record, place)
    elif not is_held:
        sharing.note_read(core, record, place)
        entry = _after_reading(core, entry, distance, is_far) | _MISSED * (is_ordered and kind == PEEK)
    if region[regions.WRITABLE]:
        if kind == LOAD or core.is_patient:
            entry |= _WATCHED
            schedule.watch(core, line)
        record[ENTRY] = entry
    first[TAG], first[ARRIVAL] = tag, arrival
    if is_ordered and not writes and cause == TRANSFERS:
        # Losing a line makes a core discard the loads that it has run ahead with, so nothing hides this one.
        stall_until(core, arrival + core.mispredict * is_taken)
    return int(arrival)
