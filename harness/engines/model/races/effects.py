"""What an access does to the detector's records, and to the workers that wait for it."""

from harness.engines.model import regions, schedule, sites
from harness.engines.model.core import Core, routine, words_at
from harness.engines.model.hardware.caches import LINE_BITS
from harness.engines.model.races import holding, shadow
from harness.engines.model.races.kinds import ACQUIRES, RELEASES, SYNCHRONISES, TRIES, WRITES
from harness.support.jit import helper


@helper
def _tell_waiters(core: Core, row: int, address: int, size: int, kind: int, site: int) -> None:
    """The site's flag says that it is in a loop that only waits."""
    place, is_patient = address + words_at(row)[regions.SHIFT], core.is_patient and kind & ACQUIRES
    if kind & ACQUIRES or sites.flag_of(site):
        core.awaited, core.is_patient = address, False
    if kind & WRITES and not is_patient:
        for line in range(place >> LINE_BITS, (place + size - 1 >> LINE_BITS) + 1):
            schedule.wake_watchers(core, line)
    elif kind & ACQUIRES or sites.flag_of(site):
        schedule.watch(core, place >> LINE_BITS)


@routine
def happen(core: Core, row: int, address: int, size: int, kind: int, site: int) -> None:
    if kind & ACQUIRES:
        shadow.acquire(core, row, address)
    if kind & SYNCHRONISES and not kind & TRIES:
        shadow.settle(core)
    shadow.record(core, row, address, size, kind)
    if kind & RELEASES:
        shadow.release(core, row, address)
    _tell_waiters(core, row, address, size, kind, site)


@helper
def differs(address: int, size: int, value: int) -> bool:
    """From the item that is there."""
    return bool((words_at(address & ~7)[0] >> 8 * (address & 7) ^ value) << 64 - 8 * size)


@routine
def store(core: Core, row: int, address: int, size: int, value: int, kind: int) -> None:
    """Returns when the worker may write the value."""
    holding.take_turn(core, shadow.cell_of(core, row, address), kind)
    if differs(address, size, value):
        shadow.note_if_lost(core, row, address, kind)
    happen(core, row, address, size, kind, 0)
