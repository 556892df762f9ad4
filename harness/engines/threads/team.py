"""The Team: persistent threads that run one compiled kernel together."""

import contextlib
import functools
import os
import threading
import weakref
from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple, TypeVar

import numba
import numpy as np

from harness.engines.interface import BaseTeam
from harness.engines.machine import Host
from harness.engines.threads import fork_join
from harness.kernel.control import ARRIVED, BELLS, FAILURE, FIRST_SUM, RINGS, SECOND_SUM, new_control
from harness.kernel.worker import Worker
from harness.support import host, topology
from harness.support.arrays import LINE_WORDS, Array, aligned_zeros
from harness.support.jit.compilation import Compilation

State = TypeVar("State")
Result = TypeVar("Result")

# Longer than most waits at a barrier, and far shorter than a time slice.
SPINNING_NANOSECONDS = 40_000

_launchers: dict[Hashable, tuple[Callable[..., None], int]] = {}


class _Pool(NamedTuple):
    """The threads that help worker 0. Kernels for fewer workers have their own, and wake no others."""

    control: Array
    threads: list[threading.Thread]


class Team(BaseTeam):
    """The workers of one run. The harness makes it, and passes it to a `prepared_algorithm`.

    It has `size` workers, of which the calling thread is worker 0, and runs one kernel at a time. `is_real`
    is false on a modelled machine. `cpus` lists each worker's CPU, and is empty if they are not pinned.
    """

    def __init__(self, size: int, *, pinned: bool | Sequence[int] = False) -> None:
        super().__init__(size)
        self.cpus = list(Host().place(size).cpus if pinned is True else pinned or ())
        self._pools = {size: self._new_pool(size)}
        self.close = weakref.finalize(self, _stop, self._pools, os.getpid())

    @functools.cached_property
    def cores(self) -> int:
        """The physical cores that the workers run on: fewer than `size` if some of them share one."""
        return min(self.size, len({topology.place_of(cpu).core for cpu in self.cpus or host.allowed_cpus()}))

    def bind(
        self,
        kernel: Callable[[Worker, State, int], None],
        state: State,
        result: Result,
        *,
        alone: bool = False,
        workers: int | None = None,
    ) -> Callable[[int], Result]:
        """Compiles a kernel for a state, so that no search pays for compilation.

        Args:
            kernel: a function decorated with `kernel`.
            state: a NamedTuple of arrays, numbers and other such tuples, which all workers share.
            result: what each run returns, usually an `Answer` that refers to arrays of the state.
            alone: if true, worker 0 runs the kernel by itself, as a team of one.
            workers: at most so many run it, as a smaller team, and the others are not even woken.

        Returns:
            A function that takes the root, runs the kernel on every worker and returns `result`.

        Example:
            Prepared(team.bind(search, State(outgoing(graph), levels), Answer(levels)))
        """
        size = self._size_of(alone, workers)
        control = (self._started_pool(size) if size > 1 else self._pools[self.size]).control
        launch, address = _launcher(kernel, Worker(0, size, control, self._trace), state)

        def run(root: int) -> Result:
            if not self.close.alive:
                raise RuntimeError("this Team is closed")
            try:
                launch(address, Worker(0, size, control, self._trace), state, root)
            except BaseException:
                control[[FAILURE, ARRIVED, FIRST_SUM, SECOND_SUM]] = 0
                control[BELLS + RINGS :: LINE_WORDS] = 0
                raise
            return result

        return run

    def caller_pinned(self) -> contextlib.AbstractContextManager[None]:
        """Keeps worker 0 on its core within the block. Threads started there would inherit that core."""
        return host.confined_to(self.cpus[:1])

    def _size_of(self, alone: bool, workers: int | None) -> int:
        if workers is not None and workers < 1:
            raise ValueError(f"a kernel needs at least 1 worker, not {workers}")
        return 1 if alone else min(int(workers or self.size), self.size)

    def _new_pool(self, size: int) -> _Pool:
        # With more workers than cores, the awaited worker is probably waiting for this very core.
        patience = _spins() if self.is_real and 1 < size <= host.available_cores() else 0
        return _Pool(new_control(size, patience), [])

    def _started_pool(self, size: int) -> _Pool:
        """Starts them all or closes the Team: after a Ctrl-C in `start`, a thread may or may not exist."""
        control, threads = pool = self._pools.get(size) or self._pools.setdefault(size, self._new_pool(size))
        if threads:
            return pool
        control_type = numba.typeof(control)
        Compilation.of(fork_join.dismiss, control_type)  # now, because it may run at exit
        serve = Compilation.of(fork_join.serve, control_type, numba.int64).entry_point
        try:
            for me in range(1, size):
                thread = threading.Thread(target=serve, args=(control, me), name=f"bfs-{me}", daemon=True)
                threads.append(thread)
                thread.start()
                if self.cpus and thread.native_id is not None:
                    os.sched_setaffinity(thread.native_id, [self.cpus[me]])
        except BaseException:
            self.close()
            raise
        return pool


@functools.cache
def _spins() -> int:
    """How many fill that time. One takes from 1 to 60 ns, by the processor, and reading the clock 20."""
    return max(round(SPINNING_NANOSECONDS / fork_join.nanoseconds_a_spin(aligned_zeros(1))), 1)


def _launcher(kernel: Any, worker: Worker, state: Any) -> tuple[Callable[..., None], int]:
    """With the kernel's address. Finding a state's numba type takes longer than a small search."""
    key = (kernel, _signature(state))
    if key not in _launchers:
        compilation = compile_kernel(kernel, worker, state)
        launch = Compilation.of(fork_join.launch, numba.int64, *compilation.argument_types)
        _launchers[key] = launch.entry_point, compilation.address
    return _launchers[key]


def _signature(value: Any) -> Hashable:
    """Equal only for values of one numba type."""
    if type(value) is np.ndarray:
        return value.dtype, value.ndim, value.flags.num
    if type(value) is bool or (type(value) is int and abs(value) < 2**63):
        return type(value).__name__
    return (type(value), *map(_signature, value)) if isinstance(value, tuple) else numba.typeof(value)


def compile_kernel(kernel: Any, worker: Worker, state: Any) -> Compilation:
    compilation = Compilation.of(kernel, numba.typeof(worker), numba.typeof(state), numba.int64)
    if not compilation.returns_nothing:
        raise TypeError("a kernel returns nothing: it writes its answer into its state")
    return compilation


def _stop(pools: dict[int, _Pool], owner: int) -> None:
    for control, threads in pools.values():
        if threads and os.getpid() == owner:  # a forked child has no threads to stop
            fork_join.dismiss(control)
            for thread in threads:
                if thread.is_alive():  # one that is still starting will find that it has been dismissed
                    thread.join()
