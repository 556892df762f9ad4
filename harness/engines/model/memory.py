"""The price of one access to memory: caches, coherence, overlapping misses and bandwidth.

Arrays are moved to addresses of the model's own, so that nothing depends on where they really are. Each
worker has a private cache and each group of cores a shared one, both direct-mapped. A directory gives each
line a version, which a write raises, and so makes the other copies stale. It also names the last worker to
fetch the line, who stands for all that hold it.
"""

from harness.engines.model import schedule
from harness.engines.model.core import Core, chance, core_of, routine, words_at
from harness.support.jit import helper

# Kinds of access. Odd ones write, and those from LOAD on synchronise.
PEEK, POKE, PREFETCH, _, LOAD, STORE, _, UPDATE = range(8)

LINE_BITS = 6
START, END, SHIFT, IS_WRITABLE, REGION_WORDS = range(5)  # of an array; the last region is a sentinel
HINTS, STREAMS, BUSY_LINES, WINDOWS = 256, 512, 1024, 1024
WINDOW_BITS = 22  # bandwidth is shared out in windows of about 4 microseconds

# A directory entry, from its low bits up: the holder, three flags, the version, and the search's epoch.
_HOLDER = 2**schedule.ID_BITS - 1
_SHARED, _DIRTY, _WATCHED = (1 << schedule.ID_BITS + flag for flag in range(3))
_VERSION_AT, _VERSION_BITS = schedule.ID_BITS + 3, 22
_EPOCH_AT = _VERSION_AT + _VERSION_BITS
_VERSIONS = (1 << _VERSION_BITS) - 1

# How far a worker may run ahead of the earliest other one. Taking a line from a neighbour allows nothing.
_PLAIN_SLACK, _POLLING_SLACK = 10_000_000, 500_000
# Misses overlap only within about one reorder buffer of each other.
_REORDER_ACCESSES = 32


@helper
def _tag(line: int, entry: int) -> int:
    return line << _VERSION_BITS | entry >> _VERSION_AT & _VERSIONS


@helper
def _slot(line: int, lines: int) -> int:
    return line & (lines - 1) if not lines & (lines - 1) else (line & 2**62 - 1) % (lines & 2**62 - 1)


@helper
def _holds(core: Core, line: int, entry: int) -> bool:
    return bool(words_at(core.private)[_slot(line, core.private_lines)] == _tag(line, entry))


@helper
def _look_up(core: Core, line: int) -> tuple[int, int]:
    """The line's entry, and the latency to another worker that holds it, or 0."""
    entry = words_at(core.directory)[line]
    if entry >> _EPOCH_AT != core.epoch:
        return core.epoch << _EPOCH_AT | core.me, 0
    holder = core_of(core.cores, entry & _HOLDER)
    if holder.me == core.me or not _holds(holder, line, entry):
        return entry, 0
    return entry, max(core.transfer if holder.cache == core.cache else core.remote_transfer, 1)


@helper
def _install(core: Core, line: int, entry: int) -> bool:
    """Returns whether the shared cache had the line already."""
    words_at(core.private)[_slot(line, core.private_lines)] = _tag(line, entry)
    if not core.shared_lines:
        return False
    shared, slot = words_at(core.shared), _slot(line, core.shared_lines)
    was_there, shared[slot] = shared[slot] == _tag(line, entry), _tag(line, entry)
    return bool(was_there)


@helper
def _use_bandwidth(core: Core, lines: int) -> None:
    while True:
        window = core.clock >> WINDOW_BITS
        use = words_at(core.windows + (window % WINDOWS) * 16)
        if use[0] != window:
            use[0], use[1] = window, 0
        if use[1] < core.window_lines:
            use[1] += lines
            return
        core.clock = (window + 1) << WINDOW_BITS


@helper
def _queue_for(core: Core, line: int, occupancy: int) -> None:
    """A line moves to one worker at a time. This is what makes a barrier dearer with every worker."""
    busy = words_at(core.busy + (line % BUSY_LINES) * 16)
    if busy[0] == line:
        core.clock = max(core.clock, busy[1])
    core.clock += chance(core, core.transfer >> 4)
    if occupancy:
        busy[0], busy[1] = line, core.clock + occupancy


@routine
def _fetch(core: Core, line: int, entry: int, kind: int, transfer: int) -> bool:
    """`transfer` is the latency to a worker that holds the line; negative if a shared cache may answer."""
    is_cached = _install(core, line, entry)
    if transfer > 0 or (transfer and not is_cached):
        latency = abs(transfer)
    elif is_cached:
        latency = core.shared_hit
    else:
        latency = core.memory
        _use_bandwidth(core, 1 + (kind & 1))  # a written line also goes back

    streams = words_at(core.streams)
    is_streaming = streams[((line - 1) >> 6) % STREAMS] == line - 1
    streams[(line >> 6) % STREAMS] = line
    if kind >= LOAD:
        core.clock += latency
        return True
    if is_streaming or kind != PEEK:  # prefetches and stores are not waited for, but take up buffers
        core.clock += min(latency // core.overlap, core.stream) if is_streaming else latency // core.overlap
        return False
    is_near = core.accesses - core.last_miss <= _REORDER_ACCESSES
    if core.depends or not is_near or core.overlapped + 1 >= core.overlap:
        core.clock += latency
        core.depends, core.overlapped, core.last_miss = False, 0, core.accesses
    else:
        core.overlapped += 1
    return True


@routine
def _access_coherently(core: Core, line: int, kind: int) -> bool:
    writes, synchronises = kind & 1, kind >= LOAD
    if synchronises and core.jitter:
        core.clock += chance(core, core.jitter)
    entry, latency = _look_up(core, line)
    if latency and kind == UPDATE:
        core.contested = line  # the next update of it may find it gone again
    is_contended = (latency and (writes or entry & _DIRTY)) or (kind == UPDATE and line == core.contested)
    slack = 0 if is_contended or core.jitter else _POLLING_SLACK if kind == LOAD else _PLAIN_SLACK
    if core.clock > core.limit + slack:
        schedule.give_way(core)
        entry, latency = _look_up(core, line)

    is_held, holder_before = _holds(core, line, entry), entry & _HOLDER
    if is_held and writes and entry & _SHARED:  # the other copies must be called in
        latency = latency or core.transfer
    flags = entry & (_SHARED | _DIRTY | _WATCHED)
    if writes:
        version = ((entry >> _VERSION_AT) + 1 & _VERSIONS) << _VERSION_AT
        updated = core.epoch << _EPOCH_AT | version | _DIRTY | core.me
    elif is_held:
        updated = entry
    else:
        updated = entry - holder_before + core.me - flags + (flags & _WATCHED) + (_SHARED if latency else 0)
    words_at(core.directory)[line] = updated | (_WATCHED if kind == LOAD else 0)

    has_waited = False
    if not is_held or (writes and flags & _SHARED):
        if latency and synchronises:
            _queue_for(core, line, latency if writes or flags & _DIRTY else 0)
        must_transfer = latency if writes or flags & _DIRTY else -latency
        has_waited = _fetch(core, line, entry, kind, must_transfer)
    if writes:
        _install(core, line, updated)
        if flags & _WATCHED:
            schedule.wake_watchers(core, line)
    if kind == LOAD:
        schedule.watch(core, line)
    elif kind == UPDATE:
        core.clock += core.atomic
        core.depends = True
    return has_waited


@routine
def access(core: Core, array: int, address: int, kind: int) -> bool:
    """Advances the clock, and returns whether the access had to wait for its line. It may pass the turn."""
    regions, hints = words_at(core.regions), words_at(core.hints)
    hint = (array >> 6 ^ array >> 21) & (HINTS - 1)
    region = hints[hint]
    if not regions[region + START] <= address < regions[region + END]:
        region = 0
        while regions[region + END] <= address:
            region += REGION_WORDS
        if address < regions[region + START]:  # a constant of the kernel's
            return False
        hints[hint] = region
    line = (address + regions[region + SHIFT]) >> LINE_BITS
    core.clock += core.access
    core.accesses += 1
    if not regions[region + IS_WRITABLE]:
        return not _holds(core, line, 0) and _fetch(core, line, 0, kind, 0)
    if kind < LOAD:
        entry = words_at(core.directory)[line]
        is_own = entry & (_HOLDER | _SHARED | _DIRTY | _WATCHED) == core.me | _DIRTY
        if _holds(core, line, entry) and (is_own or kind != POKE):
            return False
    if kind == LOAD:
        core.awaited = address
    return _access_coherently(core, line, kind)


@helper
def keep_pace(core: Core) -> None:
    """Passes the turn if the worker is far ahead. Work that always hits its cache has no other occasion."""
    if core.clock > core.limit + _PLAIN_SLACK:
        schedule.give_way(core)


@routine
def access_block(core: Core, array: int, start: int, stop: int, kind: int) -> None:
    for address in range(start, stop, 1 << LINE_BITS):
        access(core, array, address, kind)
        keep_pace(core)
