"""Loads programs into an emulated Cell, and runs them."""

import time
from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from harness.engines.cell import at_once, rules
from harness.engines.cell.pace import PPE, Pace
from harness.engines.cell.processors import Hardware, Ppe, Spe
from harness.engines.cell.profile import CellProfile
from harness.engines.cell.program import Program
from harness.engines.cell.transfers import Memories
from harness.engines.cell.turns import Turns
from harness.engines.ranks.doorbell import Doorbell
from harness.engines.ranks.service import Rank
from harness.engines.ranks.team import RankTeam, TraceRow
from harness.engines.ranks.world import complete, mpi
from harness.support import host
from harness.support.errors import InputError

_TOTALS = ("dma_count", "dma_commands", "dma_bytes", "mailbox_messages", "spe_to_spe_messages")


class _Report(NamedTuple):
    result: Any
    wall_seconds: float
    seconds: float
    idle_seconds: float
    counters: Counter[str]
    local_store: int
    rows: list[TraceRow]


class Cell(RankTeam):
    """An emulated Cell with `size` SPEs and one PPE, which an algorithm with `engine="cell"` receives.

    Its times are measured if `is_real` is true, and otherwise modelled.
    """

    extra = 1

    def __init__(
        self, size: int, load_plugins: Callable[[], object], profile: CellProfile, is_real: bool
    ) -> None:
        super().__init__(size, load_plugins)
        self.profile, self.is_real = profile, is_real
        self._reports: list[_Report] = []

    def load(self, program: Program, data: Any = None) -> Callable[[Any], Any]:
        """Loads a program. Main memory then keeps its contents from one run of it to the next.

        Args:
            program: the `Program`.
            data: what `program.install` receives, such as the graph.

        Returns:
            A function of one argument, which runs the program and returns what its PPE function returns.
        """
        if program.memory_bytes > rules.WORD_LIMIT:
            raise InputError(
                f"the program needs {program.memory_bytes / 2**30:.1f} GiB of memory, "
                "but a DMA list can address only 4 GiB"
            )
        kept = self.keep(_Loaded, program, self.profile, self.is_real, payload=data)

        def run(argument: Any) -> Any:
            ppe, *spes = self._reports = self.call(kept, _Loaded.run, argument, self.traced_levels)
            self.elapsed = ppe.wall_seconds if self.is_real else max(each.seconds for each in self._reports)
            self.record([spe.rows for spe in spes])
            return ppe.result

        return run

    def counters(self) -> dict[str, Any]:
        """Returns the latest run's counts. A program's own is a number from the PPE, or an array by SPE."""
        ppe, *spes = self._reports
        counters: dict[str, Any] = {
            name: sum(each.counters[name] for each in self._reports) for name in _TOTALS
        }
        counters["local_store_peak"] = max(spe.local_store for spe in spes)
        if not self.is_real:
            counters["idle_seconds"] = np.array([spe.idle_seconds for spe in spes])
        own = {
            name: np.array([spe.counters[name] for spe in spes]) for each in spes for name in each.counters
        }
        return dict(ppe.counters) | own | counters


class _Loaded:
    def __init__(self, rank: Rank, program: Program, profile: CellProfile, is_real: bool) -> None:
        self._program, comm = program, rank.comm
        size = max(program.memory_bytes, 1) if comm.rank == PPE else rules.LOCAL_STORE_BYTES
        self._doorbell, self._board = Doorbell(comm), at_once.Board(comm) if is_real else None
        memories = Memories(comm, size, self._doorbell.spans_hosts)
        self._hardware = Hardware(comm, memories, program.memory_bytes, profile, is_real)
        if comm.rank == PPE and program.install:
            program.install(memories.own, program.plan, rank.payload)

    def run(self, argument: Any, traced_phases: int) -> _Report:
        hardware, comm = self._hardware, self._hardware.comm
        if comm.rank != PPE:  # now, since another SPE may write here before this one has started
            hardware.memories.own.fill(0)
        elif self._board:
            at_once.clear(self._board, comm.size)
        hardware.memories.window.Sync()
        # Ranks that take turns do so fastest on one core, since waking another is slow. They take the PPE's.
        take_turns = not (self._board or self._doorbell.spans_hosts)
        cpu = np.array([host.current_cpu() if take_turns and comm.rank == PPE else -1])
        complete(comm.Iallreduce(mpi().IN_PLACE, cpu, mpi().MAX))  # the barrier that starts the run, too
        with host.confined_to(set(cpu.tolist()) & set(host.allowed_cpus())):
            return self._run_program(argument, traced_phases)

    def _run_program(self, argument: Any, traced_phases: int) -> _Report:
        program, result, local_store, rows = self._program, None, 0, []
        hardware, comm = self._hardware, self._hardware.comm
        start, pace = time.perf_counter(), self._new_pace()
        processor = Ppe(hardware, pace) if comm.rank == PPE else Spe(hardware, pace)
        if isinstance(processor, Ppe):
            result = program.ppe(processor, program.plan, argument)
        else:
            program.spe(processor, program.plan)
            processor.wait(*range(rules.TAG_GROUPS))
            local_store, rows = (
                processor.store.used,
                [row for row in processor.rows if row[0] < traced_phases],
            )
        pace.finish()
        seconds = (time.perf_counter() - start, pace.clock * 1e-9, pace.idle * 1e-9)
        if self._doorbell.spans_hosts:  # the others may still need this rank's memory
            self._doorbell.wait_until(comm.Ibarrier().Test)
        return _Report(result, *seconds, processor.counters, local_store, rows)

    def _new_pace(self) -> Pace:
        comm, window = self._hardware.comm, self._hardware.memories.window
        if self._board:
            return at_once.AtOnce(comm.rank, window, self._board, self._doorbell)
        return Turns(comm, window, self._doorbell)

    def close(self) -> None:
        if self._board:
            self._board.close()
        self._doorbell.close()
        self._hardware.memories.close()
