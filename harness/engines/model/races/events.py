"""What a kernel calls when it is built for the race detector, besides waits and the operating system."""

from typing import Any

from harness.engines.model import regions, schedule
from harness.engines.model.core import Core, routine, words_at
from harness.engines.model.races import effects, holding, shadow, store_buffer, words
from harness.engines.model.races.kinds import ACQUIRES, DECLARED, FAILED_SWAP, UPDATES, WRITES


@routine
def check_access(core: Core, address: int, size: int, kind: int, site: int) -> None:
    row = regions.row_at(core, address, site)
    if words_at(row)[regions.WRITABLE] and size > 0:
        if kind & WRITES:
            store_buffer.drain(core)
        else:
            store_buffer.before_load(core, address, size)
        holding.take_turn(core, shadow.cell_of(core, row, address), kind)
        effects.happen(core, row, address, size, kind, site)


@routine
def check_store(core: Core, address: int, size: int, value: int, kind: int, site: int) -> int:
    """For an integer. Returns where the worker is to put it."""
    row = regions.row_at(core, address, site)
    if words_at(row)[regions.WRITABLE]:
        store_buffer.drain(core)
        if kind & DECLARED and words_at(core.detector)[words.BUFFERS]:
            return store_buffer.keep(core, row, address, size, kind)
        effects.store(core, row, address, size, value, kind)
    return address


@routine
def check_swap(core: Core, address: int, size: int, expected: int, site: int) -> None:
    """A swap that fails only reads."""
    row = regions.row_at(core, address, site)
    if words_at(row)[regions.WRITABLE]:
        store_buffer.drain(core)
        holding.take_turn(core, shadow.cell_of(core, row, address), UPDATES)
        kind = FAILED_SWAP if effects.differs(address, size, expected) else UPDATES
        effects.happen(core, row, address, size, kind, site)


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


FOR_CHECKING: tuple[Any, ...] = (
    check_access,
    check_store,
    store_buffer.drain,
    check_swap,
    pass_mutex,
    check_index,
    idle,
)
