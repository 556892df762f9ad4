"""Turns micro-benchmarks of this host into the values of a profile."""

import contextlib
import statistics
from collections.abc import Iterator

from harness.engines.model import probes
from harness.engines.threads.team import Team
from harness.support import host
from harness.support.arrays import aligned_zeros

Value = tuple[str, float, str]  # the key, its value, and where that comes from

_ASSUMED_PRIVATE_KIB = 512
_MOST_BYTES = 2**29  # beyond the last cache that one core of today's machines can use
_CHASE_STEPS = 2**18


def measure_host() -> Iterator[Value]:
    cores = host.available_cores()
    yield "cores", cores, "system: what this process may use"
    yield "threads_per_core", 1, "assumption: every CPU is a whole core"
    yield "cores_per_cache", cores, "assumption: one last-level cache"
    yield "cores_per_socket", cores, "assumption: one socket"
    with contextlib.ExitStack() as stack:
        one, pair, everyone = (
            stack.enter_context(contextlib.closing(Team(size, pinned=True))) for size in (1, 2, cores)
        )
        yield from _instructions(one)
        yield from _memory(one, everyone)
        yield from _between_cores(pair)
    yield "cache_scale", 1.0, ""
    yield "jitter_ns", 0, ""


def _instructions(one: Team) -> Iterator[Value]:
    short, long = probes.list_ns(one, 1, 3), probes.list_ns(one, 17, 47)
    edge = max((long - short) / (32 - 2), 0)
    yield "vertex_ns", max(short - 2 * edge, 0), "calibration: scanning short lists of random length"
    yield "edge_ns", edge, "calibration: scanning long lists"
    for key, probe, source in (
        ("access_ns", probes.cached_loads, "testing words in the first-level cache"),
        ("operation_ns", probes.arithmetic, "integer arithmetic"),
        ("atomic_ns", probes.atomic_updates, "fetch-and-add on a line that nobody else wants"),
    ):
        yield key, probes.nanoseconds(one, probe, aligned_zeros(1024), 2**22), f"calibration: {source}"


def _memory(one: Team, everyone: Team) -> Iterator[Value]:
    reported = host.second_level_cache_kib()
    private = reported or _ASSUMED_PRIVATE_KIB
    yield "private_cache_kib", private, "system: the second level" if reported else "assumption"
    largest = min(_MOST_BYTES, 1 << (host.memory_bytes() // 8).bit_length() - 1)
    sizes = [size for power in range(20, 30) if min(4096 * private, largest) <= (size := 2**power) <= largest]
    latencies = {}
    for size in sizes:
        data = probes.cycle_of_lines(size)
        latencies[size] = probes.nanoseconds(one, probes.dependent_loads, data, _CHASE_STEPS)
    near, far = latencies[sizes[0]], latencies[largest]
    yield "shared_cache_kib", _capacity(latencies, near, far) // 1024, "calibration: where latency rises"
    yield "shared_cache_ns", near, f"calibration: chasing pointers through {sizes[0] >> 20} MiB"
    yield "memory_ns", far, f"calibration: chasing pointers through {largest >> 20} MiB"
    yield "remote_memory_ns", far, "assumption: unused with one socket"
    apart = probes.nanoseconds(one, probes.independent_loads, data, 4 * _CHASE_STEPS)
    yield "overlap", max(round(far / apart), 1), "calibration: independent loads against dependent ones"
    for key, team, who in (("core_gb_per_s", one, "one core"), ("socket_gb_per_s", everyone, "all cores")):
        rate = 1 / probes.nanoseconds(team, probes.streamed_bytes, data, largest)
        yield key, rate, f"calibration: reading in order on {who}"


def _capacity(latencies: dict[int, float], near: float, far: float) -> int:
    """A cache of C bytes answers C / size of the random loads. Sizes that mostly hit or miss say little."""
    hits = {size: (far - latency) / max(far - near, 1e-3) for size, latency in latencies.items()}
    estimates = [size * share for size, share in hits.items() if 0.2 < share < 0.8]
    fitting = [size for size, share in hits.items() if share >= 0.8]
    return int(statistics.median(estimates) if estimates else max(fitting, default=0))


def _between_cores(pair: Team) -> Iterator[Value]:
    transfer = probes.nanoseconds(pair, probes.line_transfers, aligned_zeros(1), 2**17)
    yield "transfer_ns", transfer, "calibration: two workers taking turns at one line"
    yield "remote_transfer_ns", transfer, "assumption: unused with one last-level cache"
    waker, sleeper = probes.waking_ns(pair)
    yield "sleep_ns", max(sleeper - waker, 0), "calibration: a sleeping barrier, as the sleeper sees it"
    yield "wake_ns", waker, "calibration: a sleeping barrier, as the last to arrive sees it"
