"""When a line arrives: after its address is translated, a buffer is free and memory has bandwidth for it.

A line that continues a stream, up or down, has been prefetched, and needs no translation and no buffer.
"""

import numpy as np

from harness.engines.model import regions
from harness.engines.model.core import (
    BANDWIDTH,
    Core,
    because,
    chance,
    clock,
    scattered,
    words_at,
)
from harness.engines.model.hardware import caches
from harness.engines.model.hardware.caches import VERSION_BITS
from harness.engines.model.hardware.pipeline import take_slot
from harness.support.jit import helper

WINDOWS, WINDOW_BITS = 4096, 20  # bandwidth is shared out in windows of about a microsecond
_LAST_LINE, _RUN, _LAST_ARRIVAL, STREAM_WORDS = range(4)
STREAMS = 256
_STREAMS_OF_AN_ARRAY = 16
_LONGEST_STEP, _TRAINED, _PREFETCH_DISTANCE = 4, 2, 16  # in lines
_ENTRIES_PER_LINE_BITS = 3  # of the page table
_LINES_PER_PAGE_BITS = regions.PAGE_BITS - caches.LINE_BITS


@helper
def _home_of(core: Core, line: int) -> int:
    """Without interleaving: the socket that first touched the page. `homes` has that plus 1."""
    homes, page = words_at(core.homes), min(line >> _LINES_PER_PAGE_BITS, core.pages)
    if not homes[page]:
        homes[page] = core.socket + 1
    return int(homes[page] - 1)


@helper
def latency_of(core: Core, line: int) -> int:
    """Interleaved pages are dealt out to the sockets in turn."""
    dealt = np.uint32(line >> _LINES_PER_PAGE_BITS) % np.uint32(core.sockets)
    home = _home_of(core, line) if core.pages else np.int64(dealt)
    return int(core.memory if home == core.socket else core.remote_memory)


@helper
def _windows_for(core: Core, line: int) -> int:
    """Interleaved pages draw on all sockets' bandwidth together, and others on their own socket's."""
    return int(core.windows + (_home_of(core, line) * WINDOWS * 16 if core.pages else 0))


@helper
def use_bandwidth(core: Core, line: int, time: int) -> int:
    """For one line. Returns how long it must queue."""
    windows, window = _windows_for(core, line), time >> WINDOW_BITS
    while True:
        use = words_at(windows + (window & WINDOWS - 1) * 16)
        if use[0] != window:
            use[0], use[1] = window, 0
        if use[1] < core.window_lines:
            use[1] += 1
            return max((window << WINDOW_BITS) - time, 0)
        window += 1


@helper
def _load_at(core: Core, line: int, time: int) -> float:
    """The share of the bandwidth that was in use just before."""
    window = (time >> WINDOW_BITS) - 1
    use = words_at(_windows_for(core, line) + (window & WINDOWS - 1) * 16)
    return float(use[1] / core.window_lines) if use[0] == window else 0.0


@helper
def _page_table_line(core: Core, line: int) -> int:
    return int(core.page_table + (line >> core.page_bits + _ENTRIES_PER_LINE_BITS))


@helper
def look_ahead(core: Core, line: int) -> None:
    caches.look_ahead(caches.shared(core), _page_table_line(core, line))


@helper
def translated(core: Core, line: int, issue: int) -> int:
    """A miss in the TLB reads the page table's last level through the caches."""
    page = line >> core.page_bits
    if caches.touch(caches.tlb(core), page + 1 << VERSION_BITS):
        return issue
    entry = _page_table_line(core, line)
    walk = core.walk
    if not caches.touch(caches.private(core), entry << VERSION_BITS):
        is_shared = caches.touch(caches.shared(core), entry << VERSION_BITS)
        walk += core.shared_hit if is_shared else latency_of(core, entry)
    return int(take_slot(core.walkers, core.walker_count, issue, walk, clock(core)) + walk)


@helper
def _stream_of(core: Core, array: int, line: int) -> int:
    place = scattered(words_at(array)[regions.NUMBER]) + (scattered(line >> 6) * _STREAMS_OF_AN_ARRAY >> 31)
    return int(core.streams + (place & STREAMS - 1) * STREAM_WORDS * 8)


@helper
def arrival_of(core: Core, array: int, line: int, issue: int, latency: int, cause: int, is_far: bool) -> int:
    """For a line from outside the core. `is_far` says that it comes from memory."""
    stream = before = words_at(_stream_of(core, array, line))
    may_have_crossed = line + 1 & 63 < 2 and abs(line - stream[_LAST_LINE]) > _LONGEST_STEP
    if may_have_crossed:  # from the next page
        before = words_at(_stream_of(core, array, line + 1 if line & 63 else line - 1))
    step = abs(line - before[_LAST_LINE])
    run = before[_RUN] + 1 if 0 < step <= _LONGEST_STEP else 0
    if run >= _TRAINED:
        pace = core.stream if is_far else min(latency // core.overlap, core.stream)
        arrival = max(before[_LAST_ARRIVAL], issue - _PREFETCH_DISTANCE * pace) + step * pace
        needed = max(arrival - latency, issue)
    else:
        needed = take_slot(core.buffers, core.overlap, translated(core, line, issue), latency, clock(core))
        arrival = needed + latency
    if is_far:
        load, queued = _load_at(core, line, needed), use_bandwidth(core, line, needed)
        if run < _TRAINED:  # latency grows with the square of the load, as in Intel's loaded-latency test
            queued += int(latency * load * load)
        arrival = max(arrival, needed + queued + latency) if queued else arrival
        # A miss blames each cause for its share, on average. A stream has no latency to blame.
        if (run >= _TRAINED and load == 1) or (queued and chance(core, queued + latency) < queued):
            cause = BANDWIDTH
    stream[_LAST_LINE], stream[_RUN], stream[_LAST_ARRIVAL] = line, run, arrival
    return because(max(arrival, issue + core.first_hit), cause)
