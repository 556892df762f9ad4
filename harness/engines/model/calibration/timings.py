"""Chooses the micro-benchmarks for this host, and times them."""

import contextlib
from collections import Counter, defaultdict
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from harness.engines.model.calibration import probes
from harness.engines.model.calibration.probes import Probe, cycle_of_lines
from harness.engines.threads.team import Team
from harness.support import host, numa, topology
from harness.support.arrays import LINE_WORDS, Array, aligned_zeros
from harness.support.placement import in_order, nodes_near

ASSUMED_KIB = {1: 32, 2: 512}
_MOST_BYTES = 2**29  # beyond the last cache that one core of today's machines can use
_MOST_PAGES = 2**14  # beyond any TLB
_FRESH_PAGES = 2**12
_STEPS = 2**16
_PASSES = 25


class Layout(NamedTuple):
    """Of the CPUs that this process may use."""

    threads: int
    cores: list[int]  # the first CPU of each
    neighbours: list[int]  # those that are said to share a cache with the first
    cores_per_socket: int
    cache_kib: dict[int, int]


class Timing(NamedTuple):
    """Nanoseconds of a step: the first decile, the median and the ninth decile."""

    probe: Probe
    quick: float
    typical: float
    slow: float


def read_layout() -> Layout:
    """Of the biggest cores, since a profile has one kind."""
    kinds = topology.kinds_of(host.allowed_cpus())
    cpus = in_order(cpu for cpu, kind in kinds.items() if not kind)[: host.available_cores()]
    places = {cpu: topology.place_of(cpu) for cpu in cpus}
    cores = list({place.core: cpu for cpu, place in reversed(places.items())}.values())
    cores.sort(key=list(places).index)
    neighbours = [cpu for cpu in cores[1:] if places[cpu].cache == places[cores[0]].cache]
    per_socket = max(Counter(places[cpu].socket for cpu in cores).values())
    return Layout(len(places), cores, neighbours, per_socket, topology.cache_kib(cores[0]))


def time_probes(layout: Layout) -> dict[Hashable, Timing]:
    """They take turns, because a shared host changes its speed, and its CPUs' places, within seconds."""
    samples, can_pin = defaultdict(list), host.can_pin()
    with contextlib.ExitStack() as stack:
        # With a policy, Linux does not move pages to whichever socket last read them.
        stack.enter_context(numa.following("system" if numa.obstacle() else "local", ()))
        with host.confined_to(layout.cores[:can_pin]):  # a page lies beside the core that fills it
            chosen = _on_one_core(layout) | _on_several(layout)
        timers = {}
        for name, probe in chosen.items():
            cpus = (probe.cpus or layout.cores[: probe.workers]) if can_pin else ()
            team = stack.enter_context(contextlib.closing(Team(probe.workers, pinned=cpus)))
            timers[name] = team, probe.timer(team)
        for _ in range(_PASSES):
            for name, (team, timer) in timers.items():
                with team.caller_pinned():
                    for _ in range(
                        chosen[name].rounds_to_warm(1024 * max((ASSUMED_KIB | layout.cache_kib).values()))
                    ):
                        timer()
                    samples[name].append(timer())
    return {
        name: Timing(probe, *map(float, np.quantile(samples[name], (0.1, 0.5, 0.9), method="nearest")))
        for name, probe in chosen.items()
    }


def _chase(data: Array) -> Probe:
    return Probe(probes.dependent_loads, data, _STEPS)


def _on_one_core(layout: Layout) -> dict[Hashable, Probe]:
    """A chase is named ("lines", bytes), or ("pages", count) if it takes one line of each 4 KiB."""
    largest = min(_MOST_BYTES, 1 << (host.memory_bytes() // 8).bit_length() - 1)
    chosen: dict[Hashable, Probe] = {
        ("lines", 2**power): _chase(cycle_of_lines(2**power))
        for power in range(13, largest.bit_length())
        if 2**power <= 2048 * max(({3: 2**15} | layout.cache_kib).values()) or 2**power == largest
    }
    for pages in (min(_MOST_PAGES, largest >> 12) >> shift for shift in range(6)):
        chosen["pages", pages] = _chase(cycle_of_lines(pages << 12, probes.WORDS_PER_PAGE))
    large, word = chosen["lines", largest].data, aligned_zeros(LINE_WORDS)
    if len(layout.cores) > layout.cores_per_socket:
        chosen["other socket"] = _chase(large)._replace(cpus=(layout.cores[-1],))
    everywhere = _over_the_socket(large, layout)
    coins = np.random.default_rng(0).integers(0, 2, 4 * _STEPS, np.uint8)
    return chosen | {
        "instruction_ns": Probe(
            probes.branches, np.resize(np.array([1, 0, 0, 0], np.uint8), 2**12), 32 * _STEPS
        ),
        "mispredict_ns": Probe(probes.branches, coins, len(coins)),
        "atomic_ns": Probe(probes.atomic_updates, word, 8 * _STEPS),
        "overlap": Probe(probes.independent_loads, large, 2 * _STEPS),
        "reorder_entries": Probe(probes.loads_far_apart, large, _STEPS),
        "scheduler_entries": Probe(probes.loads_with_dependants, large, _STEPS),
        "atomics_block": Probe(probes.independent_updates, large, _STEPS),
        "core_gb_per_s": Probe(probes.streamed_lines, large, largest >> 9),
        "socket_gb_per_s": Probe(probes.streamed_lines, everywhere, largest >> 7, layout.cores_per_socket),
        "thread_start_ns": Probe(probes.thread_starts, word, 10),
        "page_fault_ns": Probe(
            probes.page_faults, aligned_zeros(_FRESH_PAGES * probes.WORDS_PER_PAGE), _FRESH_PAGES
        ),
    }


def _over_the_socket(data: Array, layout: Layout) -> Array:
    """A socket may have several nodes, and one of them has only its share of the bandwidth."""
    nodes = nodes_near(layout.cores[:1])
    if len(nodes) == 1 or numa.obstacle():
        return data
    with numa.following("interleave", nodes):
        copy = aligned_zeros(len(data))
        copy[:] = data
    return copy


def _on_several(layout: Layout) -> dict[Hashable, Probe]:
    first, *others = layout.cores
    strangers, chosen = [cpu for cpu in others if cpu not in layout.neighbours], dict[Hashable, Probe]()

    def turns_with(cpu: int) -> Probe:
        return Probe(probes.line_transfers, aligned_zeros(LINE_WORDS), _STEPS // 4, 2, cpus=(first, cpu))

    for count in {min(2**power, 1 + len(layout.neighbours)) for power in range(1, 11)} - {1}:
        chosen["sharers", count] = turns_with(layout.neighbours[count - 2])  # the last of so many
    if strangers:
        chosen["stranger"] = turns_with(strangers[-1])
    if others:
        for key, timed in (("wake_ns", 0), ("sleep_ns", LINE_WORDS)):
            chosen[key] = Probe(probes.wake_ups, aligned_zeros(LINE_WORDS), 20, 2, timed)
    return chosen
