"""The tables of one bound kernel, and the workers' records that point into them."""

import math
from typing import Any

import numpy as np

from harness.engines.model import memory, schedule
from harness.engines.model.core import CORE
from harness.engines.model.fibers import Fibers
from harness.engines.model.profile import Profile
from harness.engines.model.regions import Regions
from harness.graph import random
from harness.support.arrays import Array, aligned_zeros

_LINES_PER_KIB = 1024 >> memory.LINE_BITS
_FEWEST_LINES = 64  # however far a cache is scaled down, it holds a worker's own few variables


class Simulation:
    def __init__(self, profile: Profile, size: int, regions: Regions, fibers: Fibers) -> None:
        self.cores = aligned_zeros(size, CORE)
        me = np.arange(size)
        sharing = (size - 1 - me % profile.cores) // profile.cores + 1  # the threads on each one's core
        cache = me % profile.cores // profile.cores_per_cache
        scale = _LINES_PER_KIB * profile.cache_scale
        private_lines = np.maximum(int(profile.private_cache_kib * scale) // sharing, _FEWEST_LINES)
        shared_lines = int(profile.shared_cache_kib * scale)
        self._directory = aligned_zeros(regions.lines)  # never cleared: an entry names its search
        self._cleared = {
            "heap": aligned_zeros(schedule.FIRST + size + 1),
            "watchers": aligned_zeros(schedule.WATCH_SLOTS * math.ceil(size / 64)),
            "hints": aligned_zeros(memory.HINTS),
            "windows": aligned_zeros(2 * memory.WINDOWS),
            "busy": aligned_zeros(2 * memory.BUSY_LINES),
            "private": aligned_zeros((size, int(private_lines.max()))),
            "streams": aligned_zeros((size, memory.STREAMS)),
            "shared": aligned_zeros((int(cache.max()) + 1, shared_lines)),
        }
        bytes_per_window = profile.socket_gb_per_s * profile.sockets_used(size) * 2**memory.WINDOW_BITS / 1000
        fields: dict[str, Any] = {name: table.ctypes.data for name, table in self._cleared.items()}
        for name, row in (("private", me), ("streams", me), ("shared", cache)):
            fields[name] += row * self._cleared[name].strides[0]
        fields |= {
            name: np.rint(1000 * np.asarray(ns)) for name, ns in _prices(profile, size, sharing).items()
        }
        fields |= {"me": me, "workers": size, "cache": cache, "overlap": profile.overlap}
        fields |= {"private_lines": private_lines, "shared_lines": shared_lines}
        fields |= {"window_lines": bytes_per_window // 2**memory.LINE_BITS, "cores": self.cores.ctypes.data}
        fields |= {"context": fibers.contexts[:size], "hub": fibers.contexts[-1]}
        fields |= {"regions": regions.table.ctypes.data, "directory": self._directory.ctypes.data}
        self._fresh = np.zeros(size, CORE)
        for name, value in fields.items():
            self._fresh[name] = value

    def reset(self, seed: int) -> None:
        for table in self._cleared.values():
            table.fill(0)
        self._fresh["epoch"] += 1
        self.cores[:] = self._fresh
        self.cores["key"] = [random.stream(seed, f"worker {me}") for me in range(len(self.cores))]


def _prices(profile: Profile, size: int, sharing: Array) -> dict[str, Any]:
    """In nanoseconds. Threads on one core share its instructions, but wait for memory side by side."""
    instructions = ("vertex", "edge", "access", "operation")
    waits = ("atomic", "transfer", "remote_transfer", "sleep", "wake", "thread_start", "jitter")
    return {
        **{name: getattr(profile, f"{name}_ns") * sharing for name in instructions},
        **{name: getattr(profile, f"{name}_ns") for name in waits},
        "shared_hit": profile.shared_cache_ns,
        "memory": profile.mean_memory_ns(size),
        "stream": 2**memory.LINE_BITS / profile.core_gb_per_s,
    }
