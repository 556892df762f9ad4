"""A machine as the model knows it. `docs/machines.md` explains each value."""

import math
from dataclasses import dataclass, field, fields
from typing import Annotated, ClassVar, Literal

from harness.engines.machine import Machine, Nanoseconds, Rate
from harness.support.errors import InputError, unknown
from harness.support.options import MOST_WORKERS, Between, Positive, Workers, checked

Entries = Annotated[int, Between(1, 2**16)]


@dataclass(frozen=True)
class Profile(Machine):
    timing: ClassVar[str] = "modelled"
    mismatch: ClassVar[str] = "it does not run on the Team, so this profile cannot price it; try {machines}"

    cores: Workers
    threads_per_core: Workers
    cores_per_cache: Workers
    cores_per_socket: Workers
    private_cache_kib: Annotated[int, Between(1, 2**20)]
    shared_cache_kib: Annotated[int, Between(0, 2**24)]
    cache_scale: Annotated[float, Between(1e-6, 16)]
    vertex_ns: Nanoseconds
    edge_ns: Nanoseconds
    access_ns: Nanoseconds
    operation_ns: Nanoseconds
    atomic_ns: Nanoseconds
    shared_cache_ns: Nanoseconds
    memory_ns: Nanoseconds
    remote_memory_ns: Nanoseconds
    transfer_ns: Nanoseconds
    remote_transfer_ns: Nanoseconds
    overlap: Positive
    core_gb_per_s: Rate
    socket_gb_per_s: Rate
    sleep_ns: Nanoseconds
    wake_ns: Nanoseconds
    jitter_ns: Nanoseconds
    # A profile that lacks these has their costs within `vertex_ns`, `edge_ns`, `access_ns` and `memory_ns`.
    instruction_ns: Annotated[float, Between(0, 1e3)] = 0
    mispredict_ns: Nanoseconds = 0
    first_cache_kib: Annotated[int, Between(1, 2**12)] = 32
    first_cache_ns: Nanoseconds = 0
    private_cache_ns: Nanoseconds = 0
    reorder_entries: Entries = 128
    scheduler_entries: Entries = 64
    store_entries: Entries = 32
    atomics_block: bool = True
    page_kib: Annotated[int, Between(1, 2**20)] = 2**20
    tlb_entries: Entries = 1536
    walk_ns: Nanoseconds = 0
    page_walkers: Annotated[int, Between(1, 64)] = 2
    pages_on: Literal["used_sockets", "all_sockets"] = "used_sockets"
    thread_start_ns: Nanoseconds = 20_000
    # The least and the most that is plausible for each value that is not known exactly.
    ranges: dict[str, list[float]] = field(default_factory=dict, hash=False)
    # The published cells that a value was taken from, and that are therefore no test of the model.
    calibrated_on: list[str] = field(default_factory=list, hash=False)

    def __post_init__(self) -> None:
        if self.page_kib & self.page_kib - 1:
            raise InputError(f"machine.page_kib={self.page_kib} is not a power of two")
        if not isinstance(self.ranges, dict):
            raise InputError("machine.ranges must give [least, most] for some of the profile's keys")
        keys = [each.name for each in fields(self)]
        for key, ends in self.ranges.items():
            if key not in keys:
                raise unknown("key", f"machine.ranges.{key}", (f"machine.ranges.{known}" for known in keys))
            if len(checked(f"machine.ranges.{key}", ends, list[float])) != 2 or ends[0] > ends[1]:
                raise InputError(f"machine.ranges.{key} must be [least, most], not {ends}")

    def all_workers(self) -> int:
        return min(self.cores * self.threads_per_core, MOST_WORKERS)

    def sockets_with_pages(self, workers: int) -> int:
        """Workers fill one socket's cores before the next, and all cores before their second threads."""
        cores = self.cores if self.pages_on == "all_sockets" else min(workers, self.cores)
        return math.ceil(cores / self.cores_per_socket)
