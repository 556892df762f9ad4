"""A machine as the model knows it. `docs/machines.md` explains each value."""

from dataclasses import dataclass, field
from typing import Annotated, ClassVar, Literal

from harness.engines.machine import Family, ModelledMachine, Nanoseconds, Rate
from harness.engines.model.accounts import PAGE_FAULTS, RUNTIME_CALLS, SYSTEM_CALLS
from harness.kernel import runtimes
from harness.support.errors import InputError
from harness.support.numa import Policy
from harness.support.options import MOST_WORKERS, Between, Positive, Workers
from harness.support.placement import Arrangement

Entries = Annotated[int, Between(1, 2**16)]
Scale = Annotated[float, Between(1e-6, 16)]

_FAMILIES = (
    Family(
        "the speed of a core",
        ("instruction_ns", "operation_ns", "mispredict_ns"),
        causes=("instructions", "branches"),
    ),
    Family(
        "the speed of memory",
        ("first_cache_ns", "private_cache_ns", "shared_cache_ns", "memory_ns", "remote_memory_ns", "walk_ns"),
        ("core_gb_per_s", "socket_gb_per_s"),
        causes=("misses", "bandwidth"),
    ),
    Family(
        "the overlap of misses",
        (),
        ("reorder_entries", "scheduler_entries", "store_entries", "overlap", "page_walkers"),
        causes=("misses", "transfers", "bandwidth"),
    ),
    Family("the size of a page", (), ("page_kib",), causes=("misses", "bandwidth")),
    Family(
        "the cost of sharing a line",
        ("atomic_ns", "transfer_ns", "remote_transfer_ns"),
        causes=("transfers", "atomics"),
    ),
    Family("the cost of a system call", ("sleep_ns", "wake_ns", "thread_start_ns"), counter=SYSTEM_CALLS),
    Family("the cost of a page fault", ("page_fault_ns",), counter=PAGE_FAULTS),
    Family("the cost of the runtime", tuple(f"{call}_ns" for call in runtimes.CALLS), counter=RUNTIME_CALLS),
)


@dataclass(frozen=True)
class Profile(ModelledMachine):
    families: ClassVar[tuple[Family, ...]] = _FAMILIES
    mismatch: ClassVar[str] = "it does not run on the Team, so it cannot be modelled; try {machines}"

    cores: Workers
    threads_per_core: Workers
    cores_per_cache: Workers
    cores_per_socket: Workers
    private_cache_kib: Annotated[int, Between(1, 2**20)]
    shared_cache_kib: Annotated[int, Between(0, 2**24)]
    cache_scale: Scale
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
    system_scale: Scale = 1
    # The published cells that a value was taken from, and that are therefore no test of the model.
    calibrated_on: list[str] = field(default_factory=list, hash=False)
    page_fault_ns: Nanoseconds = 1000
    # What the real runtime costs beyond the kernel that stands in for it. With 0 the stand-in is modelled.
    openmp_barrier_ns: Nanoseconds = 0
    openmp_region_ns: Nanoseconds = 0
    cilk_spawn_ns: Nanoseconds = 0
    cilk_steal_ns: Nanoseconds = 0
    placement: Arrangement = "compact"
    memory: Policy = "interleave"

    def __post_init__(self) -> None:
        if self.page_kib & self.page_kib - 1:
            raise InputError(f"machine.page_kib={self.page_kib} is not a power of two")
        super().__post_init__()

    def all_workers(self) -> int:
        return min(self.cores * self.threads_per_core, MOST_WORKERS)

    def cores_of(self, workers: int) -> list[int]:
        """Workers fill all cores before their second threads.

        Compact ones fill a shared cache before the next. Spread ones take sockets and caches in turn, and
        Linux does the same with threads that are not pinned.
        """
        order = list(range(self.cores))
        if self.placement != "compact":
            order.sort(key=lambda core: (core % self.cores_per_cache, core % self.cores_per_socket))
        return [order[worker % self.cores] for worker in range(workers)]

    def sockets_with_pages(self, workers: int) -> int:
        last = self.cores - 1 if self.pages_on == "all_sockets" else max(self.cores_of(workers))
        return last // self.cores_per_socket + 1
