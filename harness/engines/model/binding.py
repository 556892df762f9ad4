"""A kernel and its state, ready to run on fibers in virtual time."""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numba

from harness.engines.model import schedule
from harness.engines.model.core import FINISHED
from harness.engines.model.deadlock import describe_deadlock
from harness.engines.model.errors import DeadlockError
from harness.engines.model.fibers import Fibers
from harness.engines.model.instrumenting import linking
from harness.engines.model.profile import Profile
from harness.engines.model.regions import Regions, find_regions
from harness.engines.model.simulation import Simulation
from harness.engines.threads.team import Team, compile_kernel
from harness.kernel.control import ARRIVED, BELLS, CLAIMED, IMITATES_REGIONS, PATIENCE, RESERVED, SLEEPERS
from harness.kernel.worker import Worker
from harness.support.arrays import Array, aligned_zeros, read_only
from harness.support.errors import InputError
from harness.support.jit.compilation import Compilation

_SPINS_BEFORE_YIELDING = 2000  # the same on every host


@dataclass(frozen=True)
class Binding:
    code: linking.Instrumented
    arrays: Regions
    simulation: Simulation
    _control: Array
    _start: Callable[[int, bool], None]

    def launch(self, root: int, are_asleep: bool = False, imitates_regions: bool = False) -> None:
        """After the simulation's `reset`."""
        self._control.fill(0)
        self._control[PATIENCE], self._control[IMITATES_REGIONS] = _SPINS_BEFORE_YIELDING, imitates_regions
        with linking.turn:
            self._start(root, are_asleep)

    def require_finished(self) -> None:
        if (self.simulation.cores["state"] != FINISHED).any():
            raise DeadlockError(
                describe_deadlock(self.simulation.cores, self.arrays, self._control, self.code.lines)
            )


class SimulatedTeam(Team):
    is_real = False

    def __init__(self, size: int, profile: Profile) -> None:
        if not hasattr(ctypes.CDLL(None), "makecontext"):
            raise InputError("a modelled machine needs makecontext, which this C library lacks")
        super().__init__(size)
        self._profile, self.cores = profile, min(size, profile.cores)
        self._fibers = Fibers(size + 1)  # the last is the hub's

    def _binding(self, kernel: Any, state: Any, size: int, build: linking.Build) -> Binding:
        control = aligned_zeros(len(self._pools[self.size].control))
        compilation = compile_kernel(kernel, Worker(0, size, control, self._trace), state)
        launch = Compilation.of(
            schedule.launch, numba.int64, *compilation.argument_types, numba.int64, numba.boolean
        ).entry_point
        code = linking.instrumented(compilation, build)
        arrays = find_regions(
            _parts_of_control(control) | {"state": state, "sleep and wake": control[BELLS:]}
        )
        simulation = Simulation(self._profile, size, arrays, self._fibers, len(code.lines))

        def start(root: int, are_asleep: bool) -> None:
            worker = Worker(0, size, control, self._trace)
            launch(code.address, worker, state, root, simulation.cores.ctypes.data, are_asleep)

        return Binding(code, arrays, simulation, control, start)


def _parts_of_control(control: Array) -> dict[str, Array]:
    """Named for the methods of the worker that use them."""
    return {
        "patience": read_only(control[:SLEEPERS]),
        "sleeping barrier": control[SLEEPERS:ARRIVED],
        "barrier": control[ARRIVED:CLAIMED],
        "claim": control[CLAIMED:RESERVED],
        "reserve": control[RESERVED:BELLS],
    }
