"""All that an instrumented kernel calls."""

from typing import Any

from harness.engines.model import accesses, schedule, sites, system, waits
from harness.engines.model.core import (
    INSTRUCTIONS,
    WAITING,
    Core,
    routine,
    spend,
    stall_until,
    words_at,
)
from harness.engines.model.hardware import branches, pipeline
from harness.kernel.hints import CALLED_RUNTIME, COMPUTED


@routine
def branch(core: Core, outcome: int, needs: int, site: int) -> None:
    """The site's flag says that it does not leave a loop."""
    pipeline.enter(core, needs, site)
    if branches.is_mispredicted(core, sites.number_of(site), outcome & 1):
        branches.recover(core, needs, sites.flag_of(site))
    schedule.keep_pace(core)


@routine
def uncosted(core: Core, bit: int) -> None:
    core.uncosted |= 1 << bit


@routine
def count_gil(core: Core, change: int) -> None:
    """A kernel takes Python's lock to print."""
    core.holds_gil += change


@routine
def hint(core: Core, kind: int, amount: int) -> None:
    if kind == COMPUTED:
        spend(core, max(amount, 0) * core.operation, INSTRUCTIONS)
    elif kind == CALLED_RUNTIME:
        core.runtime_calls += 1
        spend(core, words_at(core.runtime_costs)[amount], WAITING)
    else:
        stall_until(core, words_at(core.reorder)[pipeline.LATEST])  # from when the clock was read
        spend(core, max(amount, 0) * 1000, WAITING)
    schedule.keep_pace(core)


COMMON: tuple[Any, ...] = (
    *(count_gil, hint, waits.relax, waits.spin, waits.poll, waits.retry, waits.loop_for_ever),
    *(system.read_clock, system.start_thread, system.release_pages),
    *(system.lock, system.unlock, system.wait, system.broadcast),
)
FOR_TIMING: tuple[Any, ...] = (
    *(branch, uncosted, accesses.load, accesses.watch, accesses.prefetch, accesses.store, accesses.update),
    *(accesses.load_range, accesses.store_range, accesses.fill, accesses.copy, accesses.foresee),
)
