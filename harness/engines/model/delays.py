"""Charges a wait to the source lines that caused it, after Böhme et al., "Identifying the root causes of wait
states in large-scale parallel applications", ICPP 2010.

Each worker has its time by line since it last waited or ended a wait. Whatever the waker has spent on a line
beyond the waiter's time there is a delay. The wait is shared among the delays, as far as they explain it, and
the rest stays with the line that waits. For as long as the waker was itself waiting, the wait goes to the
line that chiefly delayed the waker.
"""

from harness.engines.model.accounts import CAUSES
from harness.engines.model.core import WAITING, Core, clock, core_of, routine, words_at

ALL_CAUSES = len(CAUSES)  # the row of `core.lines` with each line's whole time
_ONE_WAIT = 1_000_000  # a worker that is woken for nothing waits again within so many picoseconds


@routine
def settle(core: Core) -> None:
    """Begins a new interval for the worker."""
    recent, totals = words_at(core.recent), words_at(core.lines + 8 * ALL_CAUSES * core.line_count)
    for line in range(core.line_count):
        totals[line] += recent[line]
        recent[line] = 0


@routine
def _charge(core: Core, line: int, wait: int) -> None:
    words_at(core.lines)[WAITING * core.line_count + line] += wait
    words_at(core.lines)[ALL_CAUSES * core.line_count + line] += wait


@routine
def explain(waker: Core, waiter_at: int, until: int) -> None:
    """`waiter_at` is the address of the waiter's record. Its clock is still where its wait began."""
    waiter = core_of(waiter_at, 0)
    began = clock(waiter)
    largest = max(min(waker.waited_until, until) - max(waker.waited_from, began), 0)
    _charge(waker, waker.delayed_by, largest)
    wait, culprit = until - began - largest, waker.delayed_by
    mine, theirs, delay = words_at(waker.recent), words_at(waiter.recent), 0
    for line in range(waker.line_count):
        delay += max(mine[line] - theirs[line], 0)
    share = min(wait / max(delay, 1), 1.0)
    for line in range(waker.line_count):
        if mine[line] > theirs[line]:
            part = min(int(share * (mine[line] - theirs[line])), wait)
            _charge(waker, line, part)
            wait -= part
            if part > largest:
                largest, culprit = part, line
    _charge(waker, waiter.line, wait)
    if until - began > waiter.waited_until - waiter.waited_from or began > waiter.waited_until + _ONE_WAIT:
        waiter.waited_from, waiter.delayed_by = began, waiter.line if wait > largest else culprit
    waiter.waited_until = until
