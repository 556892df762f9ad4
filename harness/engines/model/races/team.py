"""A Team on which every search has another schedule, and is watched for races."""

import functools
from collections.abc import Callable

from harness.engines.model import events
from harness.engines.model.binding import SimulatedTeam
from harness.engines.model.instrumenting.checking import Checking, with_volatile_accesses
from harness.engines.model.instrumenting.linking import Build
from harness.engines.model.profile import Profile
from harness.engines.model.races import shadow
from harness.engines.model.races.detector import Detector
from harness.engines.model.races.events import FOR_CHECKING
from harness.engines.model.races.findings import Race
from harness.engines.threads.team import Result, State
from harness.kernel.worker import Worker
from harness.support.jit import portable

_BUILD = Build(
    "the race detector",
    functools.partial(portable.literal_ir, keep_accesses=with_volatile_accesses),
    Checking,
    (*events.COMMON, *FOR_CHECKING),
)


class WatchedTeam(SimulatedTeam):
    """An observation's seed is the number of the search in its series. Only system calls use the profile."""

    def __init__(self, size: int, profile: Profile, seed: int, graph_size: int = 0) -> None:
        """`graph_size` is its vertices and arcs, from which it is judged how long a search may take."""
        assert size <= shadow.MOST_WORKERS
        super().__init__(size, profile)
        self._seed, self._graph_size, self._detectors = seed, graph_size, list[Detector]()
        self.steps = 0  # the accesses of all its kernels to memory that can be written

    def bind(
        self,
        kernel: Callable[[Worker, State, int], None],
        state: State,
        result: Result,
        *,
        alone: bool = False,
        workers: int | None = None,
    ) -> Callable[[int], Result]:
        binding = self._binding(kernel, state, self._size_of(alone, workers), _BUILD)
        self._detectors.append(detector := Detector(binding, self._graph_size))

        def run(root: int) -> Result:
            self.steps += detector.launch(root, self._observation.seed, self._seed)
            self.elapsed = (self.elapsed or 0.0) + binding.simulation.seconds()
            return result

        return run

    def has_plain_race(self) -> bool:
        return any(detector.has_plain_race() for detector in self._detectors)

    def races(self) -> list[Race]:
        return [race for detector in self._detectors for race in detector.races()]
