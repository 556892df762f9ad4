"""A machine as the model knows it. `docs/machines.md` explains each value."""

import math
from dataclasses import dataclass
from typing import Annotated, ClassVar

from harness.engines.machine import Machine, Nanoseconds, Rate
from harness.support.options import MOST_WORKERS, Between, Positive, Workers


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
    thread_start_ns: Nanoseconds = 20_000

    def all_workers(self) -> int:
        return min(self.cores * self.threads_per_core, MOST_WORKERS)

    def sockets_used(self, workers: int) -> int:
        """Workers fill one socket's cores before the next, and all cores before their second threads."""
        return math.ceil(min(workers, self.cores) / self.cores_per_socket)

    def mean_memory_ns(self, workers: int) -> float:
        """Pages are spread evenly over the sockets in use."""
        sockets = self.sockets_used(workers)
        return (self.memory_ns + (sockets - 1) * self.remote_memory_ns) / sockets
