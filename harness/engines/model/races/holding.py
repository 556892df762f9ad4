"""Holds a worker back just before an access, so that others overtake it where that may do harm.

A hold ends when another worker has made a conflicting access to the item, as in Sen's RaceFuzzer (PLDI 2008).
It also ends when its time is up, or when nobody else has anything to do.
"""

from harness.engines.model import schedule
from harness.engines.model.core import READY, Core, chance, clock, core_of, routine, scattered, words_at
from harness.engines.model.races import shadow, words
from harness.engines.model.races.kinds import SYNCHRONISES, WRITES
from harness.support.jit import helper

STEP = 1000  # the mean time of an access, in picoseconds
_IDLE_TURNS = 8  # of a spin-wait, after which a worker seems to have nothing to do
_LONGEST_NAP = 256 * STEP
_FRESH_VISITS = 4  # to a line, after which odds that fade begin to


@helper
def _odds(core: Core, cell: int, kind: int, is_window: bool) -> int:
    detector = words_at(core.detector)
    odds = max(
        detector[words.AT_ANY],
        detector[words.AT_ATOMIC] * (kind & SYNCHRONISES != 0),
        detector[words.AT_WINDOW] * is_window,
    )
    if shadow.has_been(core, cell, shadow.CONTESTED):
        odds = max(odds, detector[words.AT_CONTESTED], detector[words.AT_CONTESTED_WINDOW] * is_window)
    if is_window and shadow.has_been(core, cell, shadow.REWRITTEN):
        odds = max(odds, detector[words.AT_REWRITTEN_WINDOW])
    if not odds or scattered(core.line + detector[words.LINE_KEY]) & detector[words.LINE_MASK]:
        return 0
    if detector[words.FADES]:  # so that a line which rarely runs gets as many holds as the innermost loop
        visits = words_at(detector[words.VISITS])
        visits[core.line] += 1
        odds = odds * _FRESH_VISITS // max(visits[core.line], _FRESH_VISITS)
    return int(odds)


@helper
def _earliest_at_work(core: Core) -> int:
    """The lowest clock of another worker that is getting on, or -1."""
    earliest = -1
    for me in range(core.workers):
        other = core_of(core.cores, me)
        if other.state == READY and not other.held_for and other.idle_turns < _IDLE_TURNS:
            earliest = clock(other) if earliest < 0 else min(earliest, clock(other))
    return earliest


@routine
def _hold(core: Core, cell: int, awaits_reads: int) -> None:
    detector, nap = words_at(core.detector), STEP
    bits = detector[words.SHORTEST] + chance(core, detector[words.LONGEST] - detector[words.SHORTEST] + 1)
    deadline = min(detector[words.STEPS] + (1 << bits), detector[words.MOST_STEPS])
    for me in range(core.workers):
        core_of(core.cores, me).idle_turns = 0
    core.held_for = cell | awaits_reads
    while core.held_for and detector[words.STEPS] < deadline:
        others = _earliest_at_work(core)
        if others < 0:
            break
        core.stalled += max(others - clock(core), 0) + nap
        nap = min(2 * nap, _LONGEST_NAP)
        schedule.give_way(core)
    core.held_for = 0


@helper
def _end_holds(core: Core, cell: int, writes: bool) -> None:
    for me in range(core.workers):
        other = core_of(core.cores, me)
        if other.held_for == cell | 1 or (other.held_for == cell and writes):
            other.held_for = 0


@helper
def take_turn(core: Core, cell: int, kind: int) -> None:
    """Returns when the worker may make its access. The turn does not pass again until it has."""
    detector, writes = words_at(core.detector), kind & WRITES != 0
    detector[words.STEPS] += 1
    if detector[words.STEPS] == detector[words.LAST_STEP]:
        schedule.stop_all(core)
    draw = chance(core, words.CERTAIN * 2 * STEP)
    core.stalled += 1 + draw // words.CERTAIN
    is_window = writes and shadow.has_read(core, cell)
    if draw % words.CERTAIN < _odds(core, cell, kind, is_window) and not core.holds_gil:
        _hold(core, cell, writes and not is_window)
    schedule.keep_pace(core)
    _end_holds(core, cell, writes)
