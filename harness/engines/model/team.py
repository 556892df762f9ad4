"""A Team whose workers are fibers in virtual time."""

from collections.abc import Callable
from typing import Any

import numpy as np

from harness.engines.interface import Observation, Transfer
from harness.engines.model import events, regions
from harness.engines.model.accounts import CAUSES, CONTENDED, PAGE_FAULTS, RUNTIME_CALLS, SPENT, SYSTEM_CALLS
from harness.engines.model.binding import Binding, SimulatedTeam
from harness.engines.model.core import LAST_UNCOSTED, WAITING
from harness.engines.model.hardware import sharing
from harness.engines.model.instrumenting import linking
from harness.engines.model.instrumenting.costing import Costing
from harness.engines.model.profile import Profile
from harness.engines.model.regions import Regions, parts_of
from harness.engines.model.simulation import Simulation
from harness.engines.threads.team import Result, State
from harness.kernel.csr import Csr
from harness.kernel.worker import Worker
from harness.support.arrays import Array, aligned_zeros
from harness.support.jit import portable

_FETCHES_FOR_EACH_LINE = 10  # of the caches; with more, what they held at the start no longer matters
_BUILD = linking.Build("the simulator", portable.optimised_ir, Costing, (*events.COMMON, *events.FOR_TIMING))


class ModelledTeam(SimulatedTeam):
    """A search's time depends on its root, on the seed, and on what earlier ones left in the caches."""

    _awake: frozenset[int] = frozenset()  # the sizes of the pools that this search has used

    def observe(self, seed: int = 0) -> Observation:
        self._awake = frozenset()
        return super().observe(seed)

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
        code, simulation, is_cold = binding.code, binding.simulation, True
        _add_surcharges(binding.arrays, state, self._profile)

        def run(root: int) -> Result:
            nonlocal is_cold
            observation, size = self._observation, len(simulation.cores)
            simulation.reset(observation.seed)
            # Idle threads spin briefly, which lasts from one kernel of a search to the next.
            are_asleep = size > 1 and size not in self._awake
            self._awake |= {size}
            binding.launch(root, are_asleep, self._profile.openmp_region_ns > 0)
            binding.require_finished()
            self._account(simulation, binding.arrays)
            self._account_by_line(binding)
            observation.caveat = _caveat(code, simulation.cores) or observation.caveat
            fetched = simulation.cores["fetched"].sum()
            if is_cold and fetched < _FETCHES_FOR_EACH_LINE * simulation.cache_lines:
                observation.needs_warming = True
            is_cold = False
            return result

        return run

    def _account(self, simulation: Simulation, arrays: Regions) -> None:
        spent, counters = simulation.seconds_spent(), self._observation.accounts
        seconds = float(spent[0].sum())
        self.elapsed = (self.elapsed or 0.0) + seconds
        for name in (SYSTEM_CALLS, PAGE_FAULTS, RUNTIME_CALLS):
            counters[name] = counters.get(name, 0) + int(simulation.cores[name].sum())
        for cause, column in zip(CAUSES, spent.T, strict=True):
            everyone = counters.setdefault(SPENT + cause, aligned_zeros(self.size, float))
            everyone[: len(column)] += column
            everyone[len(column) :] += seconds * (cause == "waiting")
        self._observation.work = float(counters[SPENT + "instructions"].mean())
        for name, row in zip(arrays.names, arrays.table, strict=False):
            if row[regions.WRITABLE]:
                key = CONTENDED + name.removeprefix("state.")
                counters[key] = counters.get(key, 0.0) + row[regions.CONTENDED] * 1e-12

    def _account_by_line(self, binding: Binding) -> None:
        lines, names, simulation = binding.code.lines, binding.arrays.names, binding.simulation
        spent, costs = simulation.seconds_by_line(), self._observation.costs
        spent[:, WAITING] += spent.sum(axis=1) * (self.size / len(simulation.cores) - 1)  # for those left out
        costs.sources |= binding.code.sources
        costs.add_lines({lines[number]: spent[number] for number in np.flatnonzero(spent.any(axis=1))})
        for key, seconds in simulation.transfers():
            row, line, writes, other, other_writes, is_true = sharing.parts_of_key(key)
            is_teams = not names[row].startswith("state")  # whose words on one cache line belong together
            array = names[row].removeprefix("state.")
            transfer = Transfer(array, lines[line], writes, lines[other], other_writes, is_true or is_teams)
            costs.add_transfers({transfer: seconds})


def _caveat(code: linking.Instrumented, cores: Array) -> str:
    met = np.bitwise_or.reduce(cores["uncosted"])
    uncosted = [name for bit, name in enumerate(code.uncosted) if met >> min(bit, LAST_UNCOSTED) & 1]
    caveats = [f"the cost of {', '.join(uncosted)} is not modelled"] * bool(uncosted)
    caveats += [
        f"{name} comes from numba's own cache, so its modelled cost depends on this host's processor"
        for name in code.compiled_for_host
    ]
    return "; ".join(caveats)


def _add_surcharges(arrays: Regions, state: Any, profile: Profile) -> None:
    """A vertex is two loads of a graph's offsets, and an edge one of its targets."""
    arrays.table[:, regions.SURCHARGE] = round(1000 * profile.access_ns)
    for _, graph in parts_of("state", state, Csr):
        for array, price in ((graph.offsets, profile.vertex_ns / 2), (graph.targets, profile.edge_ns)):
            if array.size:
                arrays.row_of(array)[regions.SURCHARGE] = round(1000 * (profile.access_ns + price))
    arrays.table[:, regions.HAS_EXTRAS] = arrays.table[:, regions.SURCHARGE] > 0
