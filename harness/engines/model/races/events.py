"""What a kernel calls when it is built for the race detector, besides waits and the operating system."""

from typing import Any

from harness.engines.model import regions, schedule, sites
from harness.engines.model.core import Core, routine, words_at
from harness.engines.model.hardware.caches import LINE_BITS
from harness.engines.model.races import holding, shadow, words
from harness.engines.model.races.kinds import (
    ACQUIRES,
    FAILED_SWAP,
    RELEASES,
    SYNCHRONISES,
    TRIES,
    UPDATES,
    WRITES,
)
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
def _happen(core: Core, row: int, address: int, size: int, kind: int, site: int) -> None:
    if kind & ACQUIRES:
        shadow.acquire(core, row, address)
    if kind & SYNCHRONISES and not kind & TRIES:
        shadow.settle(core)
    shadow.record(core, row, address, size, kind)
    if kind & RELEASES:
        shadow.release(core, row, address)
    _tell_waiters(core, row, address, size, kind, site)


@routine
def check_access(core: Core, address: int, size: int, kind: int, site: int) -> None:
    row = regions.row_at(core, address, site)
    if words_at(row)[regions.WRITABLE] and size > 0:
        holding.take_turn(core, shadow.cell_of(core, row, address), kind)
        _happen(core, row, address, size, kind, site)


@routine
def check_swap(core: Core, address: int, size: int, expected: int, site: int) -> None:
    """A swap that fails only reads."""
    row = regions.row_at(core, address, site)
    if words_at(row)[regions.WRITABLE]:
        holding.take_turn(core, shadow.cell_of(core, row, address), UPDATES)
        difference = (words_at(address & ~7)[0] >> 8 * (address & 7) ^ expected) << 64 - 8 * size
        _happen(core, row, address, size, FAILED_SWAP if difference else UPDATES, site)


@routine
def pass_mutex(core: Core, address: int, kind: int, site: int) -> None:
    row = regions.row_at(core, address, site)
    if kind & ACQUIRES:
        shadow.acquire(core, row, address)
    else:
        shadow.release(core, row, address)


@routine
def check_index(core: Core, data: int, index: int, items: int, length: int, wraps: int) -> None:
    """Ends the run before an access outside the array can do harm."""
    if items > 0 and not -length * wraps <= index <= length - items:
        detector = words_at(core.detector)
        detector[words.BAD_DATA], detector[words.BAD_INDEX] = data, index
        detector[words.BAD_ITEMS], detector[words.BAD_LENGTH] = items, length
        schedule.stop_all(core)


@routine
def idle(core: Core) -> None:
    core.idle_turns += 1


FOR_CHECKING: tuple[Any, ...] = (check_access, check_swap, pass_mutex, check_index, idle)
