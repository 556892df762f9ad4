"""The worker of a modelled Team. Each method prices what `Worker`'s does, and then does it.

The methods that are not here are `Worker`'s own. So locks and barriers run their real code, and cost what
their atomic operations and cache lines do.
"""

from typing import Any, NamedTuple

from llvmlite import ir
from numba import types

from harness.engines.model import memory, schedule
from harness.engines.model.core import Core, core_of
from harness.engines.model.memory import LOAD, PEEK, POKE, PREFETCH, STORE, UPDATE
from harness.kernel import atomics, cpu
from harness.kernel.control import FIRST_TOTAL, GENERATION, RINGS, SECOND_TOTAL, bell_of
from harness.kernel.csr import Csr
from harness.kernel.worker import Worker
from harness.support.arrays import Array
from harness.support.jit import Emitter, Operand, primitive, with_methods_of

_EDGES_PER_LINE_BITS = 4


@primitive(types.int64)
def _address(emit: Emitter, array: Operand, index: Operand) -> Any:
    return emit.builder.ptrtoint(emit.element(array, index), ir.IntType(64))


@with_methods_of(Worker)
class ModelledWorker(NamedTuple):
    me: int
    size: int
    control: Array
    trace: Array
    cores: int  # the address of the workers' records

    def edges(self, graph: Csr, vertex: int) -> range:
        """The offsets must arrive before the edges can be fetched. Misses on leaves may overlap."""
        core, first, stop = self._core(), graph.first_edge(vertex), graph.first_edge(vertex + 1)
        core.clock += core.vertex
        core.depends |= stop > first
        self._access(graph.offsets, vertex, PEEK)
        core.depends |= stop > first
        memory.keep_pace(core)
        return range(first, stop)

    def follow(self, graph: Csr, edge: int) -> int:
        core = self._core()
        core.clock += core.edge
        if core.last_edges != edge >> _EDGES_PER_LINE_BITS or core.last_targets != _address(graph.targets, 0):
            core.last_edges, core.last_targets = edge >> _EDGES_PER_LINE_BITS, _address(graph.targets, 0)
            core.depends |= self._access(graph.targets, edge, PEEK)
            memory.keep_pace(core)
        return atomics.peek(graph.targets, edge)

    def follow_lanes(self, graph: Csr, edge: int, count: int, buffer: Array, at: int) -> None:
        for lane in range(count):
            atomics.poke(buffer, at + lane, self.follow(graph, edge + lane))

    def degree(self, graph: Csr, vertex: int) -> int:
        self._access(graph.offsets, vertex, PEEK)
        return graph.degree(vertex)

    def peek(self, array: Array, index: int) -> int:
        self._access(array, index, PEEK)
        return atomics.peek(array, index)

    def poke(self, array: Array, index: int, value: int) -> None:
        self._access(array, index, POKE)
        atomics.poke(array, index, value)

    def load(self, array: Array, index: int) -> int:
        self._access(array, index, LOAD)
        return atomics.peek(array, index)

    def store(self, array: Array, index: int, value: int) -> None:
        self._access(array, index, STORE)
        atomics.poke(array, index, value)

    def exchange(self, array: Array, index: int, value: int) -> int:
        old = self._before_update(array, index)
        atomics.poke(array, index, value)
        return old

    def fetch_add(self, array: Array, index: int, value: int) -> int:
        old = self._before_update(array, index)
        atomics.poke(array, index, old + value)
        return old

    def fetch_or(self, array: Array, index: int, value: int) -> int:
        old = self._before_update(array, index)
        atomics.poke(array, index, old | value)
        return old

    def compare_and_swap(self, array: Array, index: int, old: int, new: int) -> bool:
        self._access(array, index, UPDATE)
        return bool(atomics.compare_and_swap(array, index, old, new))

    def prefetch(self, array: Array, index: int) -> None:
        if 0 <= index < len(array):  # beyond it may lie anything
            self._access(array, index, PREFETCH)

    def relax(self, spins: int) -> int:
        schedule.relax(self._core())
        return spins + 1

    def pause(self, nanoseconds: int) -> None:
        self._core().clock += nanoseconds * 1000

    def sleeping_barrier_sum(self, first: int, second: int) -> tuple[int, int]:
        """The last to arrive wakes the others one by one, and each then takes a while to be scheduled."""
        core, generation = self._core(), self.load(self.control, GENERATION)
        if self._arrive(first, second):  # type: ignore[attr-defined]
            self.store(self.control, GENERATION, generation + 1)
            core.clock += (self.size - 1) * core.wake
        else:
            self.wait_while(self.control, GENERATION, generation)  # type: ignore[attr-defined]
            core.clock += core.sleep + min(self.me + 1, self.size - 1) * core.wake
        return self.control[FIRST_TOTAL], self.control[SECOND_TOTAL]

    def sleep(self) -> None:
        core, rings = self._core(), bell_of(self.me) + RINGS
        if not self.load(self.control, rings):
            self.wait_while(self.control, rings, 0)  # type: ignore[attr-defined]
            core.clock += core.sleep
        self.fetch_add(self.control, rings, -1)

    def wake(self, other: int) -> None:
        core = self._core()
        core.clock += core.wake
        self.fetch_add(self.control, bell_of(other) + RINGS, 1)

    def start_thread(self) -> None:
        core = self._core()
        core.clock += core.thread_start

    def long_barrier(self) -> None:
        self.barrier()  # type: ignore[attr-defined]

    def now(self) -> int:
        return int(1 + self._core().clock // 1000)  # 0 in a trace means absent

    def computed(self, operations: int) -> None:
        core = self._core()
        core.clock += operations * core.operation
        memory.keep_pace(core)

    def _moved(self, array: Array, count: int, writes: bool) -> None:
        start = _address(array, 0)
        memory.access_block(self._core(), start, start, _address(array, count), POKE if writes else PEEK)

    def _core(self) -> Core:
        return core_of(self.cores, self.me)

    def _access(self, array: Array, index: int, kind: int) -> bool:
        cpu.prefetch(array, index)  # the real miss then overlaps those in the model's tables
        return memory.access(self._core(), _address(array, 0), _address(array, index), kind)

    def _before_update(self, array: Array, index: int) -> int:
        self._access(array, index, UPDATE)
        return atomics.peek(array, index)
