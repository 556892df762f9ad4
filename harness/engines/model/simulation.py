"""The tables of one bound kernel, and the workers' records that point into them."""

import math
from typing import Any

import numpy as np

from harness.engines.model import accesses, delays, regions, schedule, sites, tallies
from harness.engines.model.accounts import CAUSES
from harness.engines.model.core import CAUSE_MASK, CORE, CULPRIT_WORDS, INSTRUCTIONS, WAITING
from harness.engines.model.fibers import Fibers
from harness.engines.model.hardware import branches, caches, coherence, memory, pipeline, sharing
from harness.engines.model.instrumenting import linking
from harness.engines.model.profile import Profile
from harness.engines.model.regions import Regions
from harness.graph import random
from harness.kernel import runtimes
from harness.support.arrays import Array, aligned_zeros

_LINES_PER_KIB = 1024 >> caches.LINE_BITS
_FEWEST_PAGES = 64
_SET_ASSOCIATIVE = ("private", "shared", "tlb")
_QUEUES = {"reorder": "reorder_entries", "scheduler": "scheduler_entries", "store_buffer": "store_entries"}


class Simulation:
    """The caches beyond the first level, the TLBs and the predictors stay as the last search left them."""

    def __init__(self, profile: Profile, size: int, arrays: Regions, fibers: Fibers, lines: int) -> None:
        """`lines` is how many the kernel's source has."""
        self.cores = aligned_zeros(size, CORE)
        self._arrays = arrays
        me = np.arange(size)
        threads = (size - 1 - me % profile.cores) // profile.cores + 1  # on each one's core
        fields = _prices(profile, threads) | _capacities(profile, threads) | _places(profile, me, arrays)
        fields["line_count"] = lines
        self._queue_sizes = {
            name: np.maximum(getattr(profile, key) // threads, 1) for name, key in _QUEUES.items()
        }
        self._sharing = tallies.new_tally(sharing.TALLY_WORDS)
        self._timed = _tables_with_times(size, fields) | {"sharing": self._sharing.reshape(-1)}
        self._kept = _tables_that_stay(size, fields, arrays) | {"runtime_costs": _runtime_costs(profile)}
        for name, table in (self._timed | self._kept).items():
            fields[name] = table.ctypes.data + me * table.strides[0] * (table.ndim == 2)
        fields["shared"] += fields["cache"] * caches.SET_BYTES
        fields["shared_stride"] = self._kept["shared"].strides[0]
        fields |= {f"{name}_step": caches.step_for(fields[f"{name}_sets"]) for name in _SET_ASSOCIATIVE}
        fields |= {"window": self._queue_sizes["reorder"], "slack": schedule.SLACK, "workers": size}
        fields |= {
            "context": fibers.contexts[:size],
            "hub": fibers.contexts[-1],
            "cores": self.cores.ctypes.data,
        }
        fields |= {"regions": arrays.table.ctypes.data, "running": linking.running.ctypes.data}
        fields["page_table"] = (2 * regions.STRAYS_FROM >> caches.LINE_BITS) + 1
        self._fresh = np.zeros(size, CORE)
        for name, value in fields.items():
            self._fresh[name] = value
        self.cache_lines = self._kept["shared"].size + self._kept["private"].size

    def reset(self, seed: int) -> None:
        for table in self._timed.values():
            table.fill(0)
        for name, sizes in self._queue_sizes.items():
            self._timed[name][:, pipeline.DUE], self._timed[name][:, pipeline.SIZE] = pipeline.EMPTY, sizes
        self._arrays.table[:, regions.CONTENDED] = 0
        self.cores[:] = self._fresh
        self.cores["key"] = [random.stream(seed, f"worker {me}") for me in range(len(self.cores))]

    def seconds(self) -> float:
        return float(
            (self.cores["stalled"] + self.cores["instructions"] * self.cores["instruction"]).max() * 1e-12
        )

    def seconds_spent(self) -> Array:
        """A row for each worker and a column for each cause. One that has finished waits for the rest."""
        spent = self._timed["spent"][:, : len(CAUSES)].copy()
        spent[:, INSTRUCTIONS] += self.cores["instructions"] * self.cores["instruction"]
        spent[:, WAITING] += spent.sum(axis=1).max() - spent.sum(axis=1)
        return spent * 1e-12

    def seconds_by_line(self) -> Array:
        """A row for each source line and a column for each cause, summed over the workers."""
        spent = self._timed["lines"].reshape(delays.ALL_CAUSES + 1, -1).copy()
        spent[INSTRUCTIONS] += spent[delays.ALL_CAUSES] - spent[: delays.ALL_CAUSES].sum(axis=0)
        return spent[: delays.ALL_CAUSES].T * 1e-12

    def transfers(self) -> list[tuple[int, float]]:
        """The keys of `sharing`, each with the seconds for which its cache lines travelled."""
        return [(key, time * 1e-12) for key, time in tallies.used_rows(self._sharing)]


def _prices(profile: Profile, threads: Array) -> dict[str, Any]:
    """Threads on one core share its instructions, but wait for memory side by side."""
    same_names = "mispredict walk atomic memory remote_memory transfer remote_transfer jitter"
    waits = {name: getattr(profile, f"{name}_ns") for name in same_names.split()}
    waits |= {
        name: getattr(profile, f"{name}_ns") * profile.system_scale
        for name in ("sleep", "wake", "thread_start")
    }
    waits |= {
        f"{level}_hit": getattr(profile, f"{level}_cache_ns") for level in ("first", "private", "shared")
    }
    # A search wakes the Team once, which weighs as little on a scaled-down graph as on the whole one.
    share = (
        min(profile.system_scale, profile.cache_scale) if profile.cache_scale < 1 else profile.system_scale
    )
    waits |= {f"team_{name}": getattr(profile, f"{name}_ns") * share for name in ("sleep", "wake")}
    waits["stream"] = 2**caches.LINE_BITS / profile.core_gb_per_s
    # Memory is counted in the smallest pages. Each is cleared, and bears its share of a larger page's fault.
    page_bytes = 2**regions.PAGE_BITS
    faults = page_bytes / (1024 * profile.page_kib)
    waits["page_fault"] = faults * profile.page_fault_ns + page_bytes / profile.core_gb_per_s
    return {name: round(1000 * ns) & ~CAUSE_MASK for name, ns in waits.items()} | {
        "instruction": max(round(1000 * profile.instruction_ns), 1) * threads,
        "operation": round(1000 * profile.operation_ns) * threads,
        "atomics_block": profile.atomics_block,
    }


def _runtime_costs(profile: Profile) -> Array:
    costs = [getattr(profile, f"{call}_ns") * profile.system_scale for call in runtimes.CALLS]
    return np.array([round(1000 * ns) & ~CAUSE_MASK for ns in costs], np.int64)


def _capacities(profile: Profile, threads: Array) -> dict[str, Any]:
    """`cache_scale` leaves room for a worker's own variables, which do not shrink with the graph."""
    first = max(min(profile.first_cache_kib, profile.private_cache_kib), 8) * _LINES_PER_KIB
    private = max(int(profile.private_cache_kib * _LINES_PER_KIB * profile.cache_scale), first)
    pages = max(int(profile.tlb_entries * profile.cache_scale), min(profile.tlb_entries, _FEWEST_PAGES))
    return {
        "first_mask": 2 ** np.log2(np.maximum(first // threads, 1)).astype(int) - 1,
        "private_sets": np.maximum(private // threads // caches.WAYS, 1),
        "shared_sets": math.ceil(
            profile.shared_cache_kib * _LINES_PER_KIB * profile.cache_scale / caches.WAYS
        ),
        "tlb_sets": np.maximum(pages // threads // caches.WAYS, 1),
        "page_bits": (profile.page_kib * _LINES_PER_KIB).bit_length() - 1,
        "walker_count": profile.page_walkers,
        "overlap": np.maximum(min(profile.overlap, pipeline.MOST_SLOTS) // threads, 1),
    }


def _places(profile: Profile, me: Array, arrays: Regions) -> dict[str, Any]:
    sockets, core = profile.sockets_with_pages(len(me)), np.array(profile.cores_of(len(me)))
    is_interleaved = profile.memory == "interleave"
    bytes_per_window = (
        profile.socket_gb_per_s * (sockets if is_interleaved else 1) * 2**memory.WINDOW_BITS / 1000
    )
    return {
        "me": me,
        "cache": core // profile.cores_per_cache,
        "socket": core // profile.cores_per_socket,
        "sockets": sockets,
        "pages": 0 if is_interleaved else arrays.pages,  # that have a home of their own
        "window_lines": max(round(bytes_per_window) >> caches.LINE_BITS, 1),
    }


def _tables_with_times(size: int, fields: dict[str, Any]) -> dict[str, Array]:
    """One with two dimensions has a row for each worker."""
    own = dict.fromkeys(_QUEUES, pipeline.QUEUE_WORDS) | {
        "spent": CAUSE_MASK + 1,
        "recent": fields["line_count"],
        "culprits": CULPRIT_WORDS,
        "first": (fields["first_mask"].max() + 1) * caches.FIRST_LEVEL_WORDS,
        "forwarded": 2 * accesses.FORWARDED,
        "streams": memory.STREAMS * memory.STREAM_WORDS,
        "buffers": fields["overlap"].max(),
        "walkers": fields["walker_count"],
    }
    common = {
        "heap": schedule.FIRST + size + 1,
        "watchers": schedule.WATCH_SLOTS * math.ceil(size / 64),
        "windows": 2 * memory.WINDOWS * (fields["sockets"] if fields["pages"] else 1),
        "busy": 2 * coherence.BUSY_LINES,
        "lines": (delays.ALL_CAUSES + 1) * fields["line_count"],
    }
    return {name: aligned_zeros((size, int(words) + 8)) for name, words in own.items()} | {
        name: aligned_zeros(words) for name, words in common.items()
    }


def _tables_that_stay(size: int, fields: dict[str, Any], arrays: Regions) -> dict[str, Array]:
    return {
        "directory": aligned_zeros(coherence.RECORD_WORDS * arrays.lines),
        "fresh_pages": aligned_zeros(arrays.pages, np.int8),
        "homes": arrays.prepared_pages() if fields["pages"] else aligned_zeros(1),
        "strays": aligned_zeros(regions.STRAY_WORDS),
        "hints": np.full(sites.SITES, arrays.table.ctypes.data),
        "predictor": aligned_zeros(branches.PREDICTOR_BYTES, np.int8),
        "tlb": aligned_zeros((size, int(fields["tlb_sets"].max()) * caches.WAYS), np.int32),
        "private": aligned_zeros((size, int(fields["private_sets"].max()) * caches.WAYS), np.int32),
        "shared": aligned_zeros(
            (fields["shared_sets"], int(fields["cache"].max()) + 1, caches.WAYS), np.int32
        ),
    }
