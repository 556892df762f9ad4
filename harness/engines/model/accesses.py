"""The price of a load, a store and an atomic update. The kernel itself then does the real one."""

from harness.engines.model import regions, schedule, sites
from harness.engines.model.core import (
    ATOMICS,
    INSTRUCTIONS,
    MISSES,
    Core,
    anticipate,
    because,
    blame,
    bytes_at,
    clock,
    culprit_of,
    routine,
    spend,
    stall_until,
    stay_apart,
    words_at,
)
from harness.engines.model.hardware import caches, coherence, memory, pipeline, sharing
from harness.engines.model.hardware.caches import ARRIVAL, LINE_BITS, TAG, VERSION_BITS
from harness.engines.model.hardware.coherence import ENTRY, LOAD, PEEK, POKE, STORE, UPDATE
from harness.support.jit import helper

FORWARDED = 256  # recent stores, each an address and the time of its value


@routine
def _pay_extras(core: Core, array: int, address: int, needs: int) -> None:
    stay_apart()
    region = words_at(array)
    spend(core, region[regions.SURCHARGE], INSTRUCTIONS)
    page = address + region[regions.SHIFT] >> regions.PAGE_BITS
    if region[regions.END] and bytes_at(core.fresh_pages)[page]:
        bytes_at(core.fresh_pages)[page] = False
        stall_until(core, max(needs, pipeline.all_done(core)))
        spend(core, core.page_fault, MISSES)
        core.page_faults += 1


@helper
def _enter(core: Core, address: int, needs: int, site: int) -> tuple[int, int]:
    """Returns the array's row, and the model's address."""
    anticipate(address)
    pipeline.enter(core, needs, site)
    schedule.keep_pace(core)
    array = regions.row_at(core, address, site)
    if words_at(array)[regions.HAS_EXTRAS]:
        _pay_extras(core, array, address, needs)
    return array, address + words_at(array)[regions.SHIFT]


@helper
def _entry_of(core: Core, array: int, line: int) -> int:
    if caches.first_level(core, line)[TAG] >> VERSION_BITS != line:
        caches.look_ahead(caches.shared(core), line)
        caches.look_ahead(caches.private(core), line)
        memory.look_ahead(core, line)
    return int(coherence.record_of(core, line & words_at(array)[regions.WRITABLE])[ENTRY])


@routine
def foresee(core: Core, address: int, site: int) -> None:
    """Has the host fetch what an access to `address` would need. It has no effect on the model."""
    region = words_at(words_at(core.hints)[sites.number_of(site)])
    if region[regions.START] <= address < region[regions.END]:
        line = address + region[regions.SHIFT] >> LINE_BITS
        anticipate(address)
        anticipate(core.directory + 8 * coherence.RECORD_WORDS * (line & region[regions.WRITABLE]))
        caches.look_ahead(caches.shared(core), line)
        caches.look_ahead(caches.private(core), line)


@helper
def _read(core: Core, address: int, needs: int, site: int) -> int:
    array, place = _enter(core, address, needs, site)
    line, lead = place >> LINE_BITS, core.lead if core.instructions < core.lead_until else 0
    issue, first = max(needs, because(clock(core) - lead, INSTRUCTIONS)), caches.first_level(core, line)
    if first[TAG] != coherence.tag_of(line, _entry_of(core, array, line)):
        return coherence.bring(core, array, place, PEEK, issue)
    store = words_at(core.forwarded + (place >> 2 & FORWARDED - 1) * 16)
    return int(max(issue + core.first_hit, store[1] if store[0] == place else first[ARRIVAL]))


@routine
def load(core: Core, address: int, needs: int, site: int) -> int:
    """Returns when the value is ready. `needs` is when the address was."""
    ready = _read(core, address, needs, site)
    pipeline.occupy(core, core.reorder, core.instructions, ready)
    return ready


@routine
def prefetch(core: Core, address: int, needs: int, site: int) -> None:
    region = words_at(regions.row_at(core, address, site))
    if region[regions.END]:  # beyond the arrays may lie anything
        _read(core, address, needs, site)
    else:
        pipeline.enter(core, needs, site)


@routine
def watch(core: Core, address: int, needs: int, site: int) -> int:
    """A load that may be part of a wait. A worker that parks is woken by a write to its line."""
    array, place = _enter(core, address, needs, site)
    line, issue = place >> LINE_BITS, max(needs, because(clock(core), INSTRUCTIONS))
    is_writable = words_at(array)[regions.WRITABLE]
    if is_writable:
        core.awaited = address
    if is_writable and coherence.watch_if_held(core, line):
        ready = max(issue + core.first_hit, caches.first_level(core, line)[ARRIVAL])
    else:
        ready = coherence.bring(core, array, place, LOAD, issue)
    pipeline.occupy(core, core.reorder, core.instructions, ready)
    return int(ready)


@routine
def store(core: Core, address: int, needs: int, value_ready: int, site: int) -> None:
    """The site's flag says that it releases."""
    core.stores += 1
    pipeline.make_room(core, core.store_buffer, core.stores)
    array, place = _enter(core, address, max(needs, value_ready), site)
    line, issue = place >> LINE_BITS, max(needs, because(clock(core), INSTRUCTIONS))
    entry, first = _entry_of(core, array, line), caches.first_level(core, line)
    is_own = coherence.may_write(core, entry) or not words_at(array)[regions.WRITABLE]
    if first[TAG] == coherence.tag_of(line, entry) and is_own and not sites.flag_of(site):
        owned = first[ARRIVAL]
        sharing.note_write(core, coherence.record_of(core, line & words_at(array)[regions.WRITABLE]), place)
    else:
        owned = coherence.bring(core, array, place, STORE if sites.flag_of(site) else POKE, issue)
    pipeline.occupy(core, core.store_buffer, core.stores, owned)
    latest = words_at(core.forwarded + (place >> 2 & FORWARDED - 1) * 16)
    latest[0], latest[1] = place, max(issue, value_ready) + core.first_hit


@routine
def update(core: Core, address: int, needs: int, site: int) -> int:
    """It takes effect after every access before it."""
    array, place = _enter(core, address, needs, site)
    # A line that others keep taking cannot be fetched ahead of its update.
    blocks = core.atomics_block or place >> LINE_BITS == core.contested
    if blocks:
        stall_until(core, max(needs, pipeline.all_done(core)))
    core.awaited = address
    owned = coherence.bring(core, array, place, UPDATE, max(needs, because(clock(core), ATOMICS)))
    core.is_patient = False
    if blocks:
        stall_until(core, owned)
    begins = max(owned, pipeline.all_done(core))
    done, culprit = begins + core.atomic, core.line
    if done <= max(clock(core) + core.first_hit, core.updated) + 2 * core.atomic:  # nothing else held it up
        done = because(done, ATOMICS)
    else:
        culprit = culprit_of(core, begins)
    blame(core, done, culprit)
    core.updated = done
    pipeline.occupy(core, core.reorder, core.instructions, done)
    if blocks:
        stall_until(core, done)
    core.lead_until = 0
    return int(done)


@routine
def load_range(core: Core, address: int, size: int, needs: int, site: int) -> int:
    """A vector, which may lie across two lines."""
    ready = load(core, address, needs, site)
    if (address + words_at(regions.row_at(core, address, site))[regions.SHIFT] & 63) + size > 64:
        ready = max(ready, load(core, address + size - 1, needs, sites.recounted(site, 0)))
    return ready


@routine
def store_range(core: Core, address: int, size: int, needs: int, site: int) -> None:
    """A size of 0 stands for the rest of the line."""
    store(core, address, needs, 0, site)
    region = words_at(regions.row_at(core, address, site))
    place = address + region[regions.SHIFT]
    sharing.note_range(
        coherence.record_of(core, place >> LINE_BITS & region[regions.WRITABLE]), place, size or 64
    )
    if (place & 63) + size > 64:
        store(core, address + size - 1, needs, 0, sites.recounted(site, 0))


_FOR_A_CALL, _FOR_A_LINE = 15, 3  # instructions of the C library's memset and memmove


@helper
def charge_instructions(core: Core, count: int) -> None:
    """To the source line, for those that the kernel's own code does not show."""
    words_at(core.recent)[core.line] += count * core.instruction


@routine
def fill(core: Core, target: int, size: int, needs: int, site: int) -> None:
    core.instructions += sites.instructions_of(site) + _FOR_A_CALL
    charge_instructions(core, _FOR_A_CALL + _FOR_A_LINE * (size + 63 >> 6))
    for at in range(0, size, 64):
        store_range(
            core,
            target + at,
            min(size - at, 64) * (size - at <= 64),
            needs,
            sites.recounted(site, _FOR_A_LINE),
        )


@routine
def copy(core: Core, target: int, source: int, size: int, needs: int, reading: int, writing: int) -> None:
    core.instructions += sites.instructions_of(reading) + _FOR_A_CALL
    charge_instructions(core, _FOR_A_CALL + 2 * _FOR_A_LINE * (size + 63 >> 6))
    for at in range(0, size, 64):
        part = min(size - at, 64) * (size - at <= 64)  # only the last can reach a line that no other does
        load_range(core, source + at, part, needs, sites.recounted(reading, _FOR_A_LINE))
        store_range(core, target + at, part, 0, sites.recounted(writing, _FOR_A_LINE))
