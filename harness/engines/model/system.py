"""The modelled operating system: its clock, its pages, and mutexes and conditions as Linux makes them.

A mutex's first word is 0 when it is free, 1 when it is held, and 2 when someone may be asleep on it.
"""

from harness.engines.model import accesses, delays, regions, schedule, sites
from harness.engines.model.core import (
    ASLEEP,
    WAITING,
    Core,
    bytes_at,
    clock,
    core_of,
    routine,
    spend,
    words_at,
)
from harness.engines.model.hardware import pipeline
from harness.support.jit import helper

_SITE = sites.packed(sites.SITES - 1, 20, 0, False)
_HELD, _CONTENDED = 1, 2


@routine
def read_clock(core: Core, timespec: int) -> None:
    """It is read after earlier loads, and reads 1 ns at the start, since 0 in a trace means absent."""
    core.has_loaded = False  # a wait that looks at the clock may end by itself, so it is not parked
    nanoseconds = 1 + max(clock(core), words_at(core.reorder)[pipeline.LATEST]) // 1000
    words_at(timespec)[0], words_at(timespec)[1] = divmod(nanoseconds, 10**9)


@routine
def start_thread(core: Core) -> None:
    core.system_calls += 1
    spend(core, core.thread_start, WAITING)


@routine
def release_pages(core: Core, address: int, size: int) -> None:
    """Their cost is paid when each is next touched."""
    region = words_at(regions.row_at(core, address, _SITE))
    if region[regions.END]:
        region[regions.HAS_EXTRAS], start = True, address + region[regions.SHIFT]
        for page in range(-(-start >> regions.PAGE_BITS), start + size >> regions.PAGE_BITS):
            bytes_at(core.fresh_pages)[page] = True
            if core.pages:
                words_at(core.homes)[page] = 0


@helper
def _update(core: Core, address: int) -> None:
    accesses.charge_instructions(core, sites.instructions_of(_SITE))
    accesses.update(core, address, 0, _SITE)


@helper
def _sleep_on(core: Core, address: int) -> None:
    core.awaited = address
    schedule.leave(core, ASLEEP)


@routine
def _wake(core: Core, address: int, most: int) -> None:
    """The waker pays for each sleeper, longest asleep first, and each then takes a while to be scheduled."""
    calls = core.system_calls
    for _ in range(most):
        longest = -1
        for me in range(core.workers):
            other = core_of(core.cores, me)
            is_asleep = other.state == ASLEEP and other.awaited == address
            if is_asleep and (longest < 0 or clock(other) < clock(core_of(core.cores, longest))):
                longest = me
        if longest < 0:
            break
        core.system_calls += 1
        spend(core, core.wake, WAITING)
        schedule.resume(core, longest, clock(core) + core.sleep)
    if core.system_calls > calls:
        delays.settle(core)


@routine
def lock(core: Core, mutex: int) -> None:
    word, state = words_at(mutex), _HELD
    _update(core, mutex)
    while word[0]:
        word[0] = state = _CONTENDED
        _sleep_on(core, mutex)
        _update(core, mutex)
    word[0] = state


@routine
def unlock(core: Core, mutex: int) -> None:
    """The turn does not pass once the mutex is free, so `wait` cannot miss a broadcast."""
    _update(core, mutex)
    state, words_at(mutex)[0] = words_at(mutex)[0], 0
    if state == _CONTENDED:
        _wake(core, mutex, 1)


@routine
def wait(core: Core, condition: int, mutex: int) -> None:
    _update(core, condition)
    unlock(core, mutex)
    _sleep_on(core, condition)
    lock(core, mutex)


@routine
def broadcast(core: Core, condition: int) -> None:
    _update(core, condition)
    _wake(core, condition, core.workers)
