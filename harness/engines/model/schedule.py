"""Whose turn it is: the worker with the lowest clock runs, until it is too far ahead of the next.

How far is too far depends on what it does, which `coherence` decides. A worker that spins is parked until
someone writes to a cache line that it has loaded, so waiting costs no real time, and a deadlock shows.
"""

from typing import Any

from harness.engines.model import delays, fibers
from harness.engines.model.core import (
    CORE_BYTES,
    FINISHED,
    PARKED,
    READY,
    WAITING,
    Core,
    anticipate,
    because,
    chance,
    clock,
    core_of,
    routine,
    spend,
    stall_until,
    stay_apart,
    words_at,
)
from harness.engines.model.hardware import pipeline
from harness.kernel.cpu import lowest_bit
from harness.support.jit import compiled, helper
from harness.support.jit.calls import entry_for, frame_of, raise_if_set

# The heap of ready workers: these three words, then keys of the form clock << ID_BITS | worker from FIRST.
COUNT, RUNNING, WAKES = range(3)
FIRST = 3
ID_BITS = 10
WATCH_SLOTS = 1024
STOPPED = -1  # the failure of a worker that has ended the run, with no exception

_NEVER = 2**52
_START_SPREAD = 100_000
SLACK = 10_000_000  # how far a worker that disturbs nobody may run ahead
_CLOSE_FOR = SLACK + 2_000_000  # so that it lasts until the worker has caught up with a rival
# A spin-wait may give up by itself, so all the parked workers get this many more turns before a deadlock.
_LAST_CHANCES = 2000


@helper
def _push(heap: Any, core: Core) -> None:
    key, at = clock(core) << ID_BITS | core.me, heap[COUNT]
    heap[COUNT] += 1
    while at and heap[FIRST + (at - 1) // 2] > key:
        heap[FIRST + at] = heap[FIRST + (at - 1) // 2]
        at = (at - 1) // 2
    heap[FIRST + at] = key


@helper
def _replace_earliest(core: Core, key: int) -> int:
    """Makes the earliest ready worker the running one, puts `key` in the heap, and returns the context."""
    heap, at = words_at(core.heap), 0
    following, count = core_of(core.cores, heap[FIRST] & (2**ID_BITS - 1)), heap[COUNT]
    anticipate(following.context + fibers.STARTED_AT)
    heap[FIRST + count] = _NEVER << ID_BITS  # so that every child has a sibling
    while 2 * at + 1 < count:
        child = 2 * at + 1
        child += heap[FIRST + child + 1] < heap[FIRST + child]
        if heap[FIRST + child] >= key:
            break
        heap[FIRST + at], at = heap[FIRST + child], child
    heap[FIRST + at] = key
    heap[RUNNING] = following.me
    words_at(core.running)[0] = core.cores + following.me * CORE_BYTES
    following.limit = heap[FIRST] >> ID_BITS if count else _NEVER
    return int(following.context)


@routine
def _next_context(core: Core) -> int:
    heap = words_at(core.heap)
    heap[COUNT] -= 1
    return _replace_earliest(core, heap[FIRST + heap[COUNT]])


@routine
def give_way(core: Core) -> None:
    """For a worker whose clock is past its limit, which is the clock of the earliest other ready one."""
    stay_apart()
    if core.holds_gil:  # all workers share one thread, so the next one's release would be this one's too
        return
    fibers.swap(core.context, _replace_earliest(core, clock(core) << ID_BITS | core.me))


@routine
def _slacken_or_give_way(core: Core) -> None:
    stay_apart()
    if clock(core) > core.close_until:
        core.slack = SLACK
    if clock(core) > core.limit + core.slack:
        give_way(core)


@helper
def keep_pace(core: Core) -> None:
    if clock(core) > core.limit + core.slack:
        _slacken_or_give_way(core)


@helper
def stay_close(core: Core, slack: int) -> None:
    """Keeps the worker within `slack` of the others for a while."""
    core.slack, core.close_until = slack, clock(core) + _CLOSE_FOR


@routine
def leave(core: Core, state: int) -> None:
    """Returns when another worker, or the hub, has resumed this one."""
    core.state = state
    fibers.swap(core.context, _next_context(core) if words_at(core.heap)[COUNT] else core.hub)


@routine
def stop_all(core: Core) -> None:
    core.failure = STOPPED
    fibers.swap(core.context, core.hub)


@routine
def resume(core: Core, worker: int, time: int) -> None:
    other, heap = core_of(core.cores, worker), words_at(core.heap)
    other.state = READY
    wait = max(because(time, WAITING) - clock(other), 0)
    delays.explain(core, core.cores + worker * CORE_BYTES, clock(other) + wait)
    other.stalled += wait
    words_at(other.spent)[WAITING] += wait
    delays.settle(other)
    core.limit = min(core.limit, clock(other))
    _push(heap, other)


@helper
def _watchers(core: Core, line: int) -> tuple[Any, int]:
    """A bit for each worker. Lines share slots, which at worst wakes a worker for nothing."""
    words = (core.workers + 63) >> 6
    return words_at(core.watchers + (line % WATCH_SLOTS) * words * 8), words


@helper
def watch(core: Core, line: int) -> None:
    _watchers(core, line)[0][core.me >> 6] |= 1 << (core.me & 63)
    core.has_loaded = True


@routine
def wake_watchers(core: Core, line: int) -> None:
    watchers, words = _watchers(core, line)
    wakes = words_at(core.heap)[WAKES]
    for word in range(words):
        bits, watchers[word] = watchers[word], 0
        while bits:
            other = core_of(core.cores, word * 64 + lowest_bit(bits))
            bits &= bits - 1
            other.is_woken = True
            if other.state == PARKED:
                words_at(core.heap)[WAKES] += 1
                resume(core, other.me, clock(core))
    if words_at(core.heap)[WAKES] > wakes:
        delays.settle(core)


@routine
def _await_last(first: Core) -> None:
    """Charges the time for which finished workers wait for the last one."""
    last = first
    for me in range(first.workers):
        if clock(core_of(first.cores, me)) > clock(last):
            last = core_of(first.cores, me)
    for me in range(first.workers):
        if me != last.me:
            delays.explain(last, first.cores + me * CORE_BYTES, clock(last))
    for me in range(first.workers):
        delays.settle(core_of(first.cores, me))


@routine
def _run_all(first: Core, are_asleep: int) -> int:
    """The hub, to which a worker returns when it finishes, or parks last. Returns an exception, or 0.

    Worker 0 wakes the others one by one, if they are asleep, before it begins its own part.
    """
    heap = words_at(first.heap)
    for me in range(first.workers):
        core = core_of(first.cores, me)
        core.entry, core.frame = first.entry, first.frame
        fibers.create(core)
        if me:
            spend(first, first.team_wake * are_asleep, WAITING)
            first.system_calls += are_asleep
            resume(first, me, clock(first) + first.team_sleep * are_asleep + chance(core, _START_SPREAD))
    resume(first, 0, 0)
    chances, wakes = _LAST_CHANCES, 0
    while heap[COUNT]:
        fibers.swap(first.hub, _next_context(first))
        last = core_of(first.cores, heap[RUNNING])
        if last.failure:
            return int(last.failure * (last.failure != STOPPED))
        if last.state == FINISHED:
            stall_until(last, pipeline.all_done(last))
        if last.state == FINISHED or wakes != heap[WAKES]:
            chances, wakes = _LAST_CHANCES, heap[WAKES]
        if not heap[COUNT] and chances:
            chances -= 1
            for me in range(first.workers):
                if core_of(first.cores, me).state == PARKED:
                    resume(last, me, clock(last))
    _await_last(first)
    return 0


@compiled
def launch(kernel_address: int, worker: Any, state: Any, root: int, cores: int, are_asleep: bool) -> None:
    """If a worker is left unfinished, there was a deadlock."""
    call = (kernel_address, worker, state, root)
    first = core_of(cores, 0)
    first.entry, first.frame = entry_for(call), frame_of(call)
    raise_if_set(_run_all(first, are_asleep))
