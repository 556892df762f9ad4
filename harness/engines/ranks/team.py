"""A Team whose workers are MPI ranks."""

import itertools
import os
import weakref
from collections.abc import Callable
from typing import Any, Self

from harness.engines.interface import BaseTeam
from harness.engines.ranks import allocation
from harness.engines.ranks.launched import borrowed_job, give_back
from harness.engines.ranks.service import Call, Rank
from harness.kernel import trace
from harness.support import numa
from harness.support.errors import InputError
from harness.support.jit import count_compilation
from harness.support.placement import Placement

TraceRow = tuple[int, int, int, int, int]  # a level, and then the first four fields of a trace

_keys = itertools.count()


class Kept:
    """Names an object that every rank keeps. They close theirs some time after this one is dropped."""

    def __init__(self, released: list[int]) -> None:
        self.key = next(_keys)
        weakref.finalize(self, released.append, self.key)


class RankTeam(BaseTeam):
    """`size` workers that are MPI ranks. An algorithm with `engine="ranks"` passes it to `SpreadSearch`.

    It starts the ranks, unless this process is one of them. There are `extra` more ranks than workers.
    """

    extra = 0

    def __init__(self, size: int, load_plugins: Callable[[], object]) -> None:
        super().__init__(size)
        if given := allocation.current():
            if reason := self.contradiction(size):
                raise InputError(reason)
            self._lead, self._released = given.lead, given.released
            self.close = weakref.finalize(self, lambda: None)  # the job is not this Team's to end
        else:
            job = borrowed_job(size + self.extra, load_plugins)
            self._lead, self._released = job.lead, job.released
            self.close = weakref.finalize(self, give_back, job)

    @classmethod
    def given_workers(cls) -> int | None:
        """Returns the number of workers for which the user's `mpiexec` has started ranks, or None."""
        job = allocation.current()
        return job.size - cls.extra if job else None

    @classmethod
    def contradiction(cls, workers: int) -> str | None:
        """Returns why the ranks of the user's `mpiexec` do not suit so many `workers`, or None."""
        if (given := cls.given_workers()) is None or given == workers:
            return None
        return (
            f"workers={workers} needs {workers + cls.extra} ranks{', one for the PPE' * cls.extra}, but "
            f"mpiexec started {given + cls.extra}; leave out workers, or leave out mpiexec"
        )

    def settled(self, placement: Placement) -> Self:
        """Internal: gives each rank its CPU and the memory policy."""
        if placement != Placement():
            self._call(_settle, (placement,))
        return self

    def keep(self, create: Callable[..., Any], *arguments: Any, payload: Any = None) -> Kept:
        """Every rank keeps `create(rank, *arguments)`, which has a `close`. Rank 0 alone gets `payload`."""
        kept = Kept(self._released)
        self._call(_create, (kept.key, create, arguments), payload)
        return kept

    def call(self, kept: Kept, function: Callable[..., Any], *arguments: Any) -> list[Any]:
        """Each rank's result of `function(its kept object, *arguments)`."""
        return self._call(_apply, (kept.key, function, arguments))

    def record(self, rows_by_worker: list[list[TraceRow]]) -> None:
        """Copies each worker's rows into the trace."""
        for worker, rows in enumerate(rows_by_worker):
            for level, *fields in rows:
                self._trace[worker, level, : trace.FIRST_NOTE] = fields

    @property
    def traced_levels(self) -> int:
        """The number of levels that the trace has room for, which is 0 in an untraced search."""
        return int(self._trace.shape[1])

    def _call(
        self, function: Callable[..., Any], arguments: tuple[Any, ...], payload: Any = None
    ) -> list[Any]:
        if not self.close.alive:
            raise RuntimeError("this Team is closed")
        released = tuple(self._released.pop() for _ in range(len(self._released)))
        try:
            reply = self._lead(Call(function, arguments, released, payload))
        except BaseException:
            self.close()
            raise
        if reply.has_compiled:
            count_compilation()
        return reply.results


def _settle(rank: Rank, placement: Placement) -> None:
    if placement.cpus:
        os.sched_setaffinity(0, [placement.cpus[rank.comm.rank]])
    numa.adopt(placement.memory, placement.nodes)


def _create(rank: Rank, key: int, create: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    rank.kept[key] = create(rank, *arguments)


def _apply(rank: Rank, key: int, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    return function(rank.kept[key], *arguments)
