"""Which CPUs other programs are using."""

import functools
import re
import time
from pathlib import Path

from harness.support.topology import text_of

LOAD, TIMES = Path("/proc/loadavg"), Path("/proc/stat")
_GLANCES, _SECONDS_BETWEEN_GLANCES = 4, 0.001
_WATCHED_SECONDS = 0.1  # ten ticks of the clock that Linux counts in
_FRESH_SECONDS = 5
_IDLE, _WAITING, _STOLEN = 3, 4, 7


def busy_cpus() -> frozenset[int]:
    """Those that work more than half of the time, while this thread sleeps. Only Linux says."""
    return _busy_cpus(time.monotonic() // _FRESH_SECONDS)


@functools.lru_cache(1)
def _busy_cpus(period: float) -> frozenset[int]:
    if not any(_is_another_running() for _ in range(_GLANCES)):
        return frozenset()
    before = _ticks()
    time.sleep(_WATCHED_SECONDS)
    return frozenset(
        cpu
        for cpu, (working, idle) in _ticks().items()
        if cpu in before and working - before[cpu][0] > idle - before[cpu][1]
    )


def _is_another_running() -> bool:
    time.sleep(_SECONDS_BETWEEN_GLANCES)
    running = re.search(r"(\d+)/", text_of(LOAD))
    return running is not None and int(running[1]) > 1


def _ticks() -> dict[int, tuple[int, int]]:
    """For which each CPU has worked, and has been idle."""
    ticks = {}
    for cpu, numbers in re.findall(r"(?m)^cpu(\d+) (.*)", text_of(TIMES)):
        counts = list(map(int, numbers.split()))[:_STOLEN]
        idle = counts[_IDLE] + counts[_WAITING]
        ticks[int(cpu)] = sum(counts) - idle, idle
    return ticks
