"""A Team whose workers are fibers in virtual time."""

import ctypes
from collections.abc import Callable

from harness.engines.model import schedule
from harness.engines.model.core import PARKED
from harness.engines.model.fibers import Fibers
from harness.engines.model.profile import Profile
from harness.engines.model.regions import Regions, find_regions
from harness.engines.model.simulation import Simulation
from harness.engines.model.worker import ModelledWorker
from harness.engines.threads.team import Result, State, Team, launcher
from harness.kernel.control import BELLS, GENERATION
from harness.kernel.worker import Worker
from harness.support.arrays import Array, aligned_zeros
from harness.support.errors import InputError


class DeadlockError(RuntimeError):
    pass


class ModelledTeam(Team):
    """Every search starts with empty caches, so its time depends on its root and on `seed` alone."""

    is_real = False

    def __init__(self, size: int, profile: Profile) -> None:
        if not hasattr(ctypes.CDLL(None), "makecontext"):
            raise InputError("a modelled machine needs makecontext, which this C library lacks")
        super().__init__(size)
        self._profile = profile
        self._fibers = Fibers(size + 1)  # the last is the hub's

    def bind(
        self,
        kernel: Callable[[Worker, State, int], None],
        state: State,
        result: Result,
        *,
        alone: bool = False,
    ) -> Callable[[int], Result]:
        size, control = 1 if alone else self.size, aligned_zeros(len(self._control))
        regions = find_regions(control=control[:BELLS], state=state, bells=control[BELLS:])
        simulation = Simulation(self._profile, size, regions, self._fibers)

        def worker() -> ModelledWorker:
            return ModelledWorker(0, size, control, self._trace, simulation.cores.ctypes.data)

        launch = launcher(schedule.launch, kernel, worker(), state)

        def run(root: int) -> Result:
            control.fill(0)
            simulation.reset(self.seed)
            launch(worker(), state, root)
            if (simulation.cores["state"] == PARKED).any():
                raise DeadlockError(_describe_deadlock(simulation.cores, regions, control))
            self.elapsed = (self.elapsed or 0.0) + int(simulation.cores["clock"].max()) * 1e-12
            return result

        return run


def _describe_deadlock(cores: Array, regions: Regions, control: Array) -> str:
    workers_by_wait: dict[str, list[str]] = {}
    for core in cores:
        if core["state"] != PARKED:
            wait = "finished"
        elif core["awaited"] == control[GENERATION:].ctypes.data:
            wait = "waiting at a barrier"
        else:
            wait = f"waiting on {regions.describe(int(core['awaited']))}"
        workers_by_wait.setdefault(wait, []).append(str(core["me"]))
    return "deadlock: " + "; ".join(
        f"worker {', '.join(ids)} {wait}" for wait, ids in workers_by_wait.items()
    )
