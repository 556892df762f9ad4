"""All that an instrumented kernel calls."""

from typing import Any

from harness.engines.model import accesses, schedule, sites, system
from harness.engines.model.core import (
    INSTRUCTIONS,
    LOOPING,
    PARKED,
    WAITING,
    Core,
    routine,
    spend,
    stall_until,
    words_at,
)
from harness.engines.model.hardware import branches, pipeline
from harness.kernel.hints import COMPUTED

_SPIN = 10_000
# A loop of failing updates runs as it is, since its traffic slows the others. After this many it parks.
_MOST_RETRIES = 10_000


@routine
def branch(core: Core, outcome: int, needs: int, site: int) -> None:
    """The site's flag says that it does not leave a loop."""
    pipeline.enter(core, needs, site)
    if branches.is_mispredicted(core, sites.number_of(site), outcome & 1):
        branches.recover(core, needs, sites.flag_of(site))
    schedule.keep_pace(core)


@routine
def relax(core: Core) -> None:
    spend(core, _SPIN, WAITING)
    if core.has_loaded and not core.is_woken:
        schedule.leave(core, PARKED)
    core.is_woken = core.has_loaded = False


@routine
def poll(core: Core, turns: int) -> None:
    """Begins each turn of a loop that only reads."""
    if not turns:
        core.awaited = 0
    elif not core.is_woken:
        schedule.leave(core, PARKED)
    core.is_woken = core.has_loaded = False


@routine
def retry(core: Core, turns: int) -> None:
    """Begins each turn of a loop that tries an update. A patient one's update watches, and wakes nobody."""
    core.is_patient = turns >= _MOST_RETRIES
    if core.is_patient:
        poll(core, turns - _MOST_RETRIES)


@routine
def loop_for_ever(core: Core) -> None:
    schedule.leave(core, LOOPING)


@routine
def hint(core: Core, kind: int, amount: int) -> None:
    if kind == COMPUTED:
        spend(core, max(amount, 0) * core.operation, INSTRUCTIONS)
    else:
        stall_until(core, words_at(core.reorder)[pipeline.LATEST])  # from when the clock was read
        spend(core, max(amount, 0) * 1000, WAITING)
    schedule.keep_pace(core)


_EVENTS: tuple[Any, ...] = (
    *(branch, relax, poll, retry, loop_for_ever, hint),
    *(accesses.load, accesses.watch, accesses.prefetch, accesses.store, accesses.update),
    *(accesses.load_range, accesses.store_range, accesses.fill, accesses.copy),
    *(system.read_clock, system.start_thread, system.lock, system.unlock, system.wait, system.broadcast),
)
BY_NAME = {event.__name__: event for event in _EVENTS}
