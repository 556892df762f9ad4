"""What every engine offers. An engine makes Teams, and a Team is the workers of one run."""

import contextlib
import functools
import hashlib
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, Self

from harness.engines.machine import Machine
from harness.graph.sources import GraphBuilder
from harness.kernel import trace
from harness.support import host, numa
from harness.support.arrays import Array
from harness.support.placement import Placement


class SourceLine(NamedTuple):
    file: str
    line: int

    def __str__(self) -> str:
        return f"{Path(self.file).name}:{self.line}"

    def text_in(self, sources: Mapping[str, str]) -> str:
        return "".join(sources.get(self.file, "").split("\n")[self.line - 1 : self.line]).strip()


class Transfer(NamedTuple):
    """An access that takes a cache line from another worker, and that worker's access."""

    array: str
    place: SourceLine
    writes: bool
    other: SourceLine
    other_writes: bool
    is_true: bool  # sharing: both use the same item


@dataclass
class LineCosts:
    """Modelled seconds, summed over the workers."""

    lines: dict[SourceLine, Array] = field(default_factory=dict)  # by cause
    transfers: dict[Transfer, float] = field(default_factory=dict)  # for which the cache lines travelled
    sources: dict[str, str] = field(default_factory=dict)  # the text of each file

    def add_lines(self, lines: Mapping[SourceLine, Array]) -> None:
        self.lines |= {place: self.lines.get(place, 0) + seconds for place, seconds in lines.items()}

    def add_transfers(self, transfers: Mapping[Transfer, float]) -> None:
        self.transfers |= {each: self.transfers.get(each, 0) + seconds for each, seconds in transfers.items()}


@dataclass
class Observation:
    """What a Team finds out about one search, which may run several kernels."""

    seed: int = 0  # of a modelled schedule
    seconds: float | None = None  # if the Team keeps a time of its own
    accounts: dict[str, Any] = field(default_factory=dict)  # counters of where those seconds went
    costs: LineCosts = field(default_factory=LineCosts)
    work: float | None = None  # a worker's mean seconds of executing, which warm caches do not shorten
    caveat: str = ""  # about the seconds, to be shown beside them
    needs_warming: bool = False  # it began with empty modelled caches, and was slower for it


class BaseTeam:
    """The part of a Team that the harness uses. Each engine adds the means to give it work."""

    close: Any  # a `weakref.finalize`, whose `alive` is false once it has been called
    is_real = True

    def __init__(self, size: int) -> None:
        self.size = size
        self._observation = Observation()
        self._trace = trace.new_buffer(0, size)

    def observe(self, seed: int = 0) -> Observation:
        """A new record, which the searches from now on fill in."""
        self._observation = Observation(seed)
        return self._observation

    @property
    def elapsed(self) -> float | None:
        """A plugin that has a better clock than the harness's sets this to the seconds of its search."""
        return self._observation.seconds

    @elapsed.setter
    def elapsed(self, seconds: float | None) -> None:
        self._observation.seconds = seconds

    @contextlib.contextmanager
    def tracing(self, levels: int) -> Iterator[Array]:
        """Yields the buffer in which searches within the block record their first `levels` levels."""
        untraced, self._trace = self._trace, trace.new_buffer(levels, self.size, self.is_real)
        try:
            yield self._trace
        finally:
            self._trace = untraced

    def caller_pinned(self) -> contextlib.AbstractContextManager[None]:
        """Keeps the calling thread on a core of its own within the block, if it is one of the workers."""
        return contextlib.nullcontext()


@dataclass(frozen=True)
class Engine(ABC):
    """Runs one kind of algorithm on one kind of machine. All that it needs of the config is in its fields."""

    example_machine: ClassVar[str] = "host"  # to suggest in an error
    priced_by: ClassVar[str | None] = None  # the name of a profile to use in place of the machine's own
    records_levels: ClassVar[bool] = True  # its Teams fill in a trace
    uses_mpi: ClassVar[bool] = False  # its workers are other processes
    brings_threads: ClassVar[bool] = False  # the algorithm starts its own, which inherit the caller's CPUs
    counts_repeat: ClassVar[bool] = False  # its counters are deterministic on any number of workers
    spreads_graph: ClassVar[bool] = False  # no process holds the whole graph

    machine: Machine
    prices: Machine
    load_plugins: Callable[[], object]  # a module's own function, for each process that the engine starts
    placement: Placement = Placement()  # noqa: RUF009 (it is immutable)

    @abstractmethod
    def team(self, workers: int) -> BaseTeam: ...

    def placed(self, workers: int, busy: Collection[int] = ()) -> Self:
        """With cores and a memory policy for so many workers, away from `busy` CPUs where possible."""
        return replace(self, placement=self.machine.place(workers, busy))

    @contextlib.contextmanager
    def settled(self, workers: int) -> Iterator[None]:
        """Threads and programs that start within the block follow its placement. For a run's own process."""
        if self.brings_threads:
            os.environ["OMP_NUM_THREADS"] = str(workers)
        cpus = self.placement.cpus if self.brings_threads else ()
        with numa.following(self.placement.memory, self.placement.nodes), host.confined_to(cpus):
            yield

    def default_workers(self) -> int:
        return self.machine.all_workers()

    def refusal(self, workers: int) -> str | None:
        """Why it cannot make a run with that many workers, if it cannot."""
        return self.machine.forbidden()

    def builder(self, workers: int) -> GraphBuilder | None:
        """If it `spreads_graph`, what builds a graph without one process holding it."""
        return None

    def library(self) -> str | None:
        """The name and version of the MPI that it runs on, for the provenance."""
        return None

    def model(self) -> str | None:
        """If its modelled times repeat only with the same code and compiler, a digest of those."""
        return None


@functools.cache
def model_digest(compiler: str, *packages: str) -> str:
    """For `Engine.model`. The packages are folders of the harness."""
    core = Path(__file__).parents[1]
    files = sorted(file for package in packages for file in (core / package).rglob("*.py"))
    return hashlib.sha256(b"".join([compiler.encode(), *map(Path.read_bytes, files)])).hexdigest()[:16]
