"""Prepares one algorithm for one graph, then times and validates its searches."""

import functools
import math
import zlib
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, nullcontext
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from harness.config.choices import Choice, choose_engine
from harness.config.jobs import MOST_TRIALS, Job
from harness.engines.interface import BaseTeam, Engine, LineCosts
from harness.engines.machine import Host, Machine
from harness.engines.model.accounts import without_calm_arrays
from harness.graph.adjacency import Adjacency
from harness.graph.graph import Graph
from harness.graph.numbering import label_array
from harness.kernel import trace
from harness.plugin.answer import CheckedElsewhere, Counters
from harness.plugin.declaration import Algorithm
from harness.running import carry_over, core_sharing
from harness.running.journal import Journal
from harness.running.line_tables import line_tables
from harness.running.searcher import Searcher
from harness.store.runs import Outcome, Table
from harness.support import host, topology
from harness.support.arrays import Array, aligned_zeros
from harness.support.errors import InputError
from harness.support.placement import Placement
from harness.validation.answers import Coverage, Proofs, WrongAnswerError, wrong_levels
from harness.validation.in_parts import Cpus

WRONG_LEVELS = "wrong_levels"  # a counter of the trial that failed
_COLD_MATTERS_SECONDS = 0.2  # a longer search fills the caches in a small part of its time
_LEAST_REPEATS_OF_ONE_ROOT = 3  # fewer give no confidence interval
_LEAST_ROUNDS_TRACED = 4096  # an algorithm's rounds, or a worker's spells of work, need not be levels


@dataclass
class _Log:
    outcome: Outcome
    rows: list[dict[str, Any]] = field(default_factory=list)
    counters: list[Counters] = field(default_factory=list)
    wall_seconds: float = 0.0  # of the latest trial
    is_checked_elsewhere: bool = False
    first: Coverage | None = None  # of the first trial
    frontier: Table = field(default_factory=dict)  # likewise
    costs: LineCosts = field(default_factory=LineCosts)  # of all trials

    def finished(self) -> Outcome:
        self.outcome.trials = _columns(self.rows)
        self.outcome.counters = without_calm_arrays(_columns(self.counters))
        self.outcome.trace |= self.frontier
        self.outcome.lines, self.outcome.sharing, self.outcome.sources = line_tables(
            self.costs, len(self.rows)
        )
        return self.outcome


def _columns(rows: Sequence[Mapping[str, Any]]) -> Table:
    """A counter that a search does not mention is 0."""
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: np.array([row.get(name, 0) for row in rows]) for name in names}


def _storable_labels(graph: Graph, indices: Array) -> Array:
    """Integers, or else text. A graph from Python may have any labels, such as pairs."""
    labels = label_array([graph.label_of(index) for index in indices])
    return np.array(list(map(graph.text_of, indices)), object) if labels.dtype == object else labels


def _copy_of(graph: Graph) -> Graph:
    offsets, targets = (aligned_zeros(len(array), array.dtype) for array in (graph.offsets, graph.targets))
    offsets[:], targets[:] = graph.offsets, graph.targets
    return graph.with_rows(Adjacency(offsets, targets))


@dataclass(frozen=True)
class Trials:
    graph: Graph
    algorithm: Choice[Algorithm]
    workers: int
    roots: list[int]
    _: KW_ONLY
    machine: Machine = field(default_factory=Host)
    repeats: int = 1
    processes: int = 1  # over which the repeats are spread
    warmup: int = 1
    traced: bool = False
    seed: int = 0
    takes_turns: bool = False  # with other runs, which leave the caches cold
    enough_seconds: float = math.inf  # from one root, after which it leaves out the remaining repeats
    # Shared by the runs on this graph. One adds its own only once it is known to have left the graph alone.
    proofs: Proofs = field(default_factory=dict)
    placement: Placement | None = None  # until it is `placed`
    has_room: bool = True  # for a copy of the graph
    journal: Journal | None = None

    @classmethod
    def of(cls, job: Job, graph: Graph, roots: list[int], proofs: Proofs | None = None) -> "Trials":
        settings = job.settings
        if (trials := len(roots) * job.repeats) > MOST_TRIALS:
            raise InputError(
                f"{len(roots):,} roots with repeats={job.repeats} make {trials:,} trials, "
                f"and a run has at most {MOST_TRIALS:,}"
            )
        return cls(
            graph,
            job.algorithm,
            job.workers_used,
            roots,
            machine=job.machine.target,
            repeats=job.repeats,
            processes=settings.processes,
            warmup=settings.warmup,
            traced=settings.trace,
            seed=settings.seed,
            takes_turns=settings.interleave,
            proofs={} if proofs is None else proofs,
        )

    @cached_property
    def engine(self) -> Engine:
        engine = choose_engine(self.algorithm.target.engine, self.machine)
        return replace(engine, placement=self.placement or Placement())

    @property
    def needs_own_graph(self) -> bool:
        """Its process shares the graph's pages with others, and only the superuser may move those."""
        return self.engine.placement.directs_pages and not self.engine.uses_mpi

    def placed(self, busy: Collection[int] = ()) -> "Trials":
        return replace(self, placement=self.engine.placed(self.workers, busy).placement)

    def run(self, progress: Callable[[int], None] = lambda done: None) -> Outcome:
        trials = self if self.placement else self.placed()
        engine, free_cpus = trials.engine, functools.partial(trials._free_cpus, host.allowed_cpus())
        if trials.needs_own_graph and self.has_room:
            with engine.placement.allocating():
                trials = replace(trials, graph=_copy_of(self.graph))
        with engine.settled(self.workers), closing(engine.team(self.workers)) as team:
            return trials.run_on(team, progress, free_cpus)

    def with_finished_trials(self, outcome: Outcome) -> Outcome:
        """Of a process that has ended without giving them."""
        if self.journal and outcome.status in ("timeout", "crashed") and (kept := self.journal.read()):
            outcome.trials, outcome.prepare_seconds = kept
            outcome.trials["root"] = _storable_labels(self.graph, outcome.trials["root"])
        return outcome

    def _free_cpus(self, allowed: list[int]) -> list[int]:
        """For validating. Modelled runs have a process on each core already."""
        if self.machine.timing == "modelled":
            return []
        others = core_sharing.taken() - topology.with_siblings(self.engine.placement.cpus or allowed)
        return [cpu for cpu in allowed if cpu not in others][: math.ceil(min(host.cpu_quota(), len(allowed)))]

    def run_on(
        self, team: BaseTeam, progress: Callable[[int], None] = lambda done: None, free_cpus: Cpus = list
    ) -> Outcome:
        """Stops at the first wrong answer. `progress` hears of each trial, outside the timed region."""
        before = self._graph_digest()
        if needs := self.algorithm.target.needs:
            needs.load()
        weighs = self.machine.timing == "measured" and not self.engine.uses_mpi  # ranks are other processes
        searcher = Searcher(
            self.graph, self.algorithm, team, dict(self.proofs), weighs=weighs, free_cpus=free_cpus
        )
        log = _Log(Outcome("ok", prepare_seconds=searcher.prepare_seconds))
        try:
            with team.caller_pinned():
                self._search_all(searcher, log, progress)
                self._look_for_carry_over(searcher, log)
            if self._graph_digest() != before:
                raise WrongAnswerError("the algorithm changed the graph, so its answers cannot be trusted")
            log.outcome.proofs = searcher.proofs
            self.proofs.update(searcher.proofs)
        except WrongAnswerError as error:
            log.outcome.status, log.outcome.message = "wrong", str(error)
        outcome = log.finished()
        outcome.peak_memory_bytes = (
            searcher.memory.bytes() if weighs and not log.is_checked_elsewhere else None
        )
        outcome.trials["root"] = _storable_labels(self.graph, outcome.trials["root"])
        return outcome

    def _graph_digest(self) -> list[int]:
        is_here = not self.engine.uses_mpi
        return [zlib.crc32(array.data) for array in (self.graph.offsets, self.graph.targets) if is_here]

    def _search_all(self, searcher: Searcher, log: _Log, progress: Callable[[int], None]) -> None:
        is_traced = self.traced and self.engine.records_levels
        # Reading the real clock at every level would slow a timed search, so that trace needs one more.
        is_free = self.machine.timing == "modelled"
        for _ in range(0 if is_free else self.warmup):
            searcher.discard(searcher.search(self.roots[0]))
        progress(0)
        for root, repeat in self._due(log):
            if self.takes_turns and self.warmup and not is_free and log.wall_seconds < _COLD_MATTERS_SECONDS:
                searcher.discard(searcher.search(root))
            is_first = is_traced and is_free and not log.rows
            with _tracing(searcher, log, self.graph.num_vertices) if is_first else nullcontext():
                self._trial(searcher, root, self.seed + repeat, log)
            progress(len(log.rows))
        if is_traced and not is_free:
            with _tracing(searcher, log, log.rows[0]["depth"]):
                searcher.checked(self.roots[0])

    def _due(self, log: _Log) -> Iterator[tuple[int, int]]:
        least = _LEAST_REPEATS_OF_ONE_ROOT if len(self.roots) == 1 else 1
        for root in self.roots:
            spent = 0.0
            for repeat in range(self.repeats):
                if spent < self.enough_seconds or repeat < least:
                    yield root, repeat
                    spent += log.wall_seconds

    def _trial(self, searcher: Searcher, root: int, seed: int, log: _Log) -> None:
        search = searcher.search(root, seed)
        if self.warmup and search.observation.needs_warming:
            searcher.discard(search)
            search = searcher.search(root, seed)
        observation, log.wall_seconds = search.observation, search.wall_seconds
        counted = observation.accounts | dict(searcher.prepared.counters())
        counters = {name: np.array(value) for name, value in counted.items()}
        if self.machine.timing == "modelled":
            if observation.seconds is None:
                raise RuntimeError(
                    "the search ran no kernel on its Team, so it has no modelled time; "
                    "if it never does, declare it with parallel=False, and run it on the host"
                )
            counters["wall_seconds"] = np.array(search.wall_seconds)
        row = {"root": root, "seconds": search.seconds, "edges": -1, "reached": -1, "depth": -1}
        log.rows.append(row | {"valid": False})
        log.counters.append(counters)
        log.costs.add_lines(observation.costs.lines)
        log.costs.add_transfers(observation.costs.transfers)
        log.costs.sources |= observation.costs.sources
        try:
            coverage = searcher.check(search)
        except WrongAnswerError:
            has_levels = self.algorithm.target.answers == "levels"
            if has_levels and (wrong := wrong_levels(self.graph, root, search.answer)) is not None:
                counters[WRONG_LEVELS] = np.array(wrong)
            raise
        log.rows[-1].update(edges=coverage.edges, reached=coverage.vertices, depth=coverage.depth, valid=True)
        if self.journal:
            self.journal.add(log.rows[-1], searcher.prepare_seconds)
        if log.first is None:
            log.first = coverage
            if self.traced and (widths := coverage.widths()) is not None:
                log.frontier = {"frontier": widths}
        searcher.discard(search)
        if coverage.sent_bytes:
            counters["validation_bytes"] = np.array(coverage.sent_bytes)
        log.outcome.message = observation.caveat or log.outcome.message
        if isinstance(search.answer.found, CheckedElsewhere):
            log.is_checked_elsewhere = True
            log.outcome.message = f"checked by {search.answer.found.verifier}, not ours"

    def _look_for_carry_over(self, searcher: Searcher, log: _Log) -> None:
        assert log.first is not None  # a run has a trial
        if log.is_checked_elsewhere:  # another program, which starts afresh for each search
            return
        carry_over.require_reset(searcher, self.roots[0], log.first)
        # A second preparation would double the memory of ranks.
        if not self.engine.uses_mpi and carry_over.remembers(searcher, self.roots, log.first):
            log.outcome.message = "; ".join(filter(None, [log.outcome.message, carry_over.REMEMBERS]))


@contextmanager
def _tracing(searcher: Searcher, log: _Log, depth: int) -> Iterator[None]:
    # Some algorithms need a level or two more to notice that they are done.
    with searcher.team.tracing(levels=max(depth + 3, _LEAST_ROUNDS_TRACED)) as buffer:
        yield
    levels = trace.decode(buffer, searcher.prepared.notes)
    log.outcome.trace = levels | searcher.prepared.explain(levels) if levels else {}
    if levels and len(levels["edges"]) < buffer.shape[1]:  # or some rounds found no room
        log.outcome.edges_examined = int(levels["edges"].sum())
        has_rounds = searcher.algorithm.target.answers == "levels"  # and not spells of work
        log.outcome.rounds = int((~np.isnan(levels["began"])).any(axis=1).sum()) if has_rounds else None
