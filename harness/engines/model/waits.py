"""Parks a worker whose spinning can change nothing until another writes."""

from harness.engines.model import schedule
from harness.engines.model.core import LOOPING, PARKED, WAITING, Core, routine, spend, words_at
from harness.support.jit import helper

_SPIN = 10_000
# A loop of failing updates runs as it is, since its traffic slows the others. After this many it parks.
_MOST_RETRIES = 10_000


@helper
def _park_if_calm(core: Core, turns_to_settle: int) -> None:
    core.calm_turns = 0 if core.is_woken else core.calm_turns + 1
    if core.calm_turns > turns_to_settle:
        schedule.leave(core, PARKED)
        core.calm_turns = 0
    core.is_woken = core.has_loaded = False


@routine
def relax(core: Core, turns_to_settle: int) -> None:
    """`turns_to_settle` is for how many more turns the loop might end although nobody writes."""
    spend(core, _SPIN, WAITING)
    if core.has_loaded:
        _park_if_calm(core, turns_to_settle)
    core.is_woken = False
    schedule.keep_pace(core)


@routine
def spin(core: Core, turns: int, turns_to_settle: int) -> None:
    """Begins each turn of a loop that calls `relax`."""
    if not turns:
        core.calm_turns = 0


@routine
def poll(core: Core, turns: int, turns_to_settle: int) -> None:
    """Begins each turn of a loop that only reads."""
    if turns:
        _park_if_calm(core, turns_to_settle)
    else:
        core.awaited = core.calm_turns = core.is_woken = core.has_loaded = 0


@routine
def retry(core: Core, turns: int, turns_to_settle: int) -> None:
    """Begins each turn of a loop that tries an update. A patient one's update watches, and wakes nobody."""
    seen = words_at(core.awaited & ~7)[0] if turns and core.awaited else 0
    core.retries = core.retries + 1 if turns and seen == core.seen else 0
    core.seen, core.is_patient = seen, core.retries >= _MOST_RETRIES
    if core.is_patient:
        poll(core, core.retries - _MOST_RETRIES, turns_to_settle)


@routine
def loop_for_ever(core: Core) -> None:
    schedule.leave(core, LOOPING)
