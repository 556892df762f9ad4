"""Works out the values of a profile of this host, each from a timing and the values before it."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import MISSING, fields
from typing import Any

from harness.engines.model.calibration.solver import Solver, Value
from harness.engines.model.calibration.timings import ASSUMED_KIB, Layout, Timing, read_layout, time_probes
from harness.engines.model.profile import Profile
from harness.kernel import runtimes
from harness.support.arrays import huge_page_bytes
from harness.support.errors import InputError

Timings = dict[Hashable, Timing]

_AS_USUAL = (
    "vertex_ns",
    "edge_ns",
    "access_ns",
    "jitter_ns",
    "cache_scale",
    "system_scale",
    "pages_on",
    "placement",
    "memory",
)
_ACROSS_CACHES = 0.75  # of a miss; a transfer within one cache takes about half of one, and others a whole

# What stands for a value until it is found. It is generous, so that it limits no other value's probe.
_UNTIL_FOUND: dict[str, Any] = {
    **{field.name: 0 for field in fields(Profile) if field.default is field.default_factory is MISSING},
    **dict.fromkeys(("reorder_entries", "scheduler_entries", "core_gb_per_s", "socket_gb_per_s"), 1024),
    "cores_per_cache": 1,
    "cache_scale": 1.0,
    "overlap": 64,
}


def measure_host() -> Iterator[Value]:
    layout, solver = read_layout(), Solver(Profile(**_UNTIL_FOUND))
    yield solver.accept("cores", len(layout.cores), "system: those that this process may use")
    yield solver.accept("threads_per_core", math.ceil(layout.threads / len(layout.cores)), _source(layout))
    yield solver.accept("cores_per_socket", layout.cores_per_socket, _source(layout))
    for level, key in ((1, "first_cache_kib"), (2, "private_cache_kib")):
        source = "system" if level in layout.cache_kib else "assumption"
        yield solver.accept(key, (ASSUMED_KIB | layout.cache_kib)[level], source)
    timings = time_probes(layout)
    yield from _instructions(solver, timings)
    yield from _caches(solver, timings, layout)
    yield from _overlap(solver, timings)
    yield from _between_cores(solver, timings, layout)
    for key in _AS_USUAL:
        yield Value(key, getattr(solver.profile, key), "")
    for call in runtimes.CALLS:  # the host runs our stand-ins, and no such runtime
        yield Value(f"{call}_ns", 0, "")


def _source(layout: Layout) -> str:
    return "system" if layout.cache_kib else "assumption: the system does not say"


def _series(timings: Timings, kind: str) -> dict[int, Timing]:
    return {
        name[1]: timing for name, timing in timings.items() if isinstance(name, tuple) and name[0] == kind
    }


def _instructions(solver: Solver, timings: Timings) -> Iterator[Value]:
    yield solver.solve(
        "first_cache_ns", timings["lines", 2**13], (0.2, 20.0), "chasing pointers through 8 KiB"
    )
    for key, bounds, source in (
        ("instruction_ns", (0.02, 10.0), "branches that follow a short pattern"),
        ("mispredict_ns", (0.5, 100.0), "branches on random bits"),
        ("atomic_ns", (0.2, 200.0), "fetch-and-add on an uncontended cache line"),
        ("thread_start_ns", (1e3, 1e7), "starting threads that do nothing"),
    ):
        yield solver.solve(key, timings[key], bounds, source)
    yield solver.accept("operation_ns", solver.profile.instruction_ns, "assumption: as an instruction")


def _caches(solver: Solver, timings: Timings, layout: Layout) -> Iterator[Value]:
    chases, private = _series(timings, "lines"), 1024 * solver.profile.private_cache_kib

    def solve(key: str, most_bytes: int, bounds: tuple[float, float]) -> Value:
        size = max(size for size in chases if size <= most_bytes)
        return solver.solve(key, chases[size], bounds, f"chasing pointers through {size >> 10:,} KiB")

    yield solve("private_cache_ns", private // 4, (0.5, 50.0))
    hit, miss = (
        chases[max(size for size in chases if size <= most)].typical for most in (4 * private, math.inf)
    )
    reported = layout.cache_kib.get(3, max(chases) >> 11)
    solver.accept("shared_cache_kib", reported, "")
    yield solve("shared_cache_ns", 4 * private, (1.0, 400.0))
    yield from _pages(solver, timings)
    yield solve("memory_ns", max(chases), (10.0, 2000.0))
    # Neighbours on a shared host take some of the cache, so the size that the system gives is only a bound.
    size = min(chases, key=lambda size: abs(chases[size].typical - (hit + miss) / 2))
    source = f"chasing pointers through {size >> 10:,} KiB, up to the system's figure"
    if layout.cache_kib and 3 not in layout.cache_kib:
        yield solver.accept("shared_cache_kib", 0, "system: there is no third level")
    else:
        yield solver.solve("shared_cache_kib", chases[size], (reported, min(private >> 10, reported)), source)
    extra, source = remote_extra(miss, timings.get("other socket"))
    yield solver.accept("remote_memory_ns", round(solver.profile.memory_ns + extra, 1), source)


def remote_extra(local_ns: float, remote: Timing | None) -> tuple[float, str]:
    """How much longer a miss takes from another socket, and how that is known."""
    if remote is None:
        return 0, "assumption: unused with one socket"
    if remote.slow < local_ns:
        raise InputError(
            f"memory took {local_ns:.0f} ns from the socket that filled it, and only {remote.typical:.0f} "
            "ns from another, so the system has put it elsewhere; start calibrate without numactl, on an "
            "idle machine"
        )
    return max(remote.typical - local_ns, 0), "calibration: chasing pointers from two sockets"


def _pages(solver: Solver, timings: Timings) -> Iterator[Value]:
    """A virtual machine may map huge pages with small ones, so the system's setting does not tell."""
    chases, source = _series(timings, "pages"), "chasing one line of each 4 KiB"
    extra = {pages: chase.typical - timings["lines", pages << 6].typical for pages, chase in chases.items()}
    most = max(extra)
    are_small = extra[most] > 2 * solver.profile.private_cache_ns
    yield solver.accept("page_kib", 4 if are_small else huge_page_bytes() >> 10, f"calibration: {source}")
    yield solver.accept("page_walkers", 4, "assumption", (2, 6))
    if are_small:
        entries = max((pages for pages in extra if extra[pages] < extra[most] / 3), default=min(extra))
        yield solver.accept("tlb_entries", entries, f"calibration: {source}", (entries, 2 * entries))
        yield solver.solve("walk_ns", chases[most], (0.5, 500.0), source)
    else:
        yield solver.accept("tlb_entries", 1536, "assumption", (1024, 3072))
        yield solver.accept("walk_ns", solver.profile.private_cache_ns, "assumption: as a hit in that cache")


def _overlap(solver: Solver, timings: Timings) -> Iterator[Value]:
    for key, bounds, source in (
        ("overlap", (64, 1), "independent misses"),
        ("reorder_entries", (1024, 16), "misses with other work between them"),
    ):
        yield solver.solve(key, timings[key], bounds, source)
    bounds = solver.profile.reorder_entries, 4
    yield solver.solve(
        "scheduler_entries", timings["scheduler_entries"], bounds, "misses that much work waits for"
    )
    stores = solver.profile.reorder_entries // 4
    yield solver.accept(
        "store_entries", stores, "assumption: a quarter of the reorder buffer", (stores // 2, 2 * stores)
    )
    updates = timings["atomics_block"]
    errors = {
        blocks: abs(math.log(solver.modelled(updates.probe, atomics_block=blocks) / updates.typical))
        for blocks in (True, False)
    }
    yield solver.accept(
        "atomics_block", errors[True] < errors[False], "calibration: independent updates that miss"
    )
    for key, who in (("core_gb_per_s", "one core"), ("socket_gb_per_s", "a socket")):
        most, typical, least = (float(f"{64 / ns:.3g}") for ns in timings[key][1:])
        yield solver.accept(key, typical, f"calibration: reading in order on {who}", (least, most))
    yield solver.solve("page_fault_ns", timings["page_fault_ns"], (10.0, 1e6), "touching fresh memory")


def _between_cores(solver: Solver, timings: Timings, layout: Layout) -> Iterator[Value]:
    near, far, sharers = None, timings.get("stranger"), 1
    for count, turns in sorted(_series(timings, "sharers").items()):
        if turns.typical / 2 > _ACROSS_CACHES * solver.profile.memory_ns:  # a turn is two transfers
            far = far or turns
            break
        near, sharers = turns, count
    source = (
        _source(layout)
        if sharers > len(layout.neighbours)
        else "calibration: fewer share a cache than are said to"
    )
    yield solver.accept("cores_per_cache", sharers, source)
    for key, timing, sharing in (("transfer_ns", near, 2), ("remote_transfer_ns", far, 1)):
        if timing:
            yield solver.solve(
                key, timing, (2.0, 2000.0), "two workers taking turns at one line", cores_per_cache=sharing
            )
        else:
            yield solver.accept(key, solver.profile.shared_cache_ns, "assumption: unused on this host")
    for key, who in (("wake_ns", "the last to arrive"), ("sleep_ns", "the sleeper")):
        if key in timings:
            yield solver.solve(key, timings[key], (50.0, 1e6), f"a sleeping barrier, as {who} sees it")
        else:
            yield solver.accept(key, 5000, "assumption: unused with one core")
