"""Prepares one algorithm for one graph, then times and validates its searches."""

import math
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from harness.config.choices import Choice, choose_engine
from harness.config.jobs import MOST_TRIALS, Job
from harness.engines.interface import BaseTeam, Engine
from harness.engines.machine import Host, Machine
from harness.engines.model.accounts import without_calm_arrays
from harness.graph.graph import Graph
from harness.graph.numbering import label_array
from harness.kernel import trace
from harness.plugin.answer import Answer, CheckedElsewhere, Counters, Prepared
from harness.plugin.declaration import Algorithm
from harness.running.timing import timed
from harness.store.runs import Outcome, Table
from harness.support.arrays import Array
from harness.support.errors import InputError
from harness.validation.answers import Coverage, Proofs, WrongAnswerError, validate

_COLD_MATTERS_SECONDS = 0.2  # a longer search fills the caches in a small part of its time
_SPELLS_TRACED = 4096  # a reachability search has no levels, and records its spells of work instead


@dataclass
class _Log:
    outcome: Outcome
    rows: list[dict[str, Any]] = field(default_factory=list)
    counters: list[Counters] = field(default_factory=list)
    proofs: Proofs = field(default_factory=dict)
    wall_seconds: float = 0.0  # of the latest trial
    frontier: Table = field(default_factory=dict)  # from the first root

    def finished(self) -> Outcome:
        self.outcome.trials = _columns(self.rows)
        self.outcome.counters = without_calm_arrays(_columns(self.counters))
        self.outcome.trace |= self.frontier
        return self.outcome


def _columns(rows: Sequence[Mapping[str, Any]]) -> Table:
    """A counter that a search does not mention is 0."""
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: np.array([row.get(name, 0) for row in rows]) for name in names}


def _storable_labels(graph: Graph, indices: Array) -> Array:
    """Integers, or else text. A graph from Python may have any labels, such as pairs."""
    labels = label_array([graph.label_of(index) for index in indices])
    return np.array(list(map(str, labels)), object) if labels.dtype == object else labels


@dataclass(frozen=True)
class Trials:
    graph: Graph
    algorithm: Choice[Algorithm]
    workers: int
    roots: list[int]
    repeats: int = 1
    warmup: int = 1
    traced: bool = False
    machine: Machine = field(default_factory=Host)
    seed: int = 0
    takes_turns: bool = False  # with other runs, which leave the caches cold
    # Shared by the runs on this graph. One adds its own only once it is known to have left the graph alone.
    proofs: Proofs = field(default_factory=dict)
    enough_seconds: float = math.inf  # from one root, after which it leaves out the remaining repeats

    @classmethod
    def of(cls, job: Job, graph: Graph, roots: list[int], proofs: Proofs | None = None) -> "Trials":
        settings = job.settings
        if (trials := len(roots) * (settings.repeats or 1)) > MOST_TRIALS:
            raise InputError(
                f"{len(roots):,} roots with repeats={settings.repeats} make {trials:,} trials, "
                f"and a run has at most {MOST_TRIALS:,}"
            )
        return cls(
            graph,
            job.algorithm,
            job.workers_used,
            roots,
            settings.repeats or 1,
            settings.warmup,
            settings.trace,
            job.machine.target,
            settings.seed,
            settings.interleave,
            {} if proofs is None else proofs,
        )

    @cached_property
    def engine(self) -> Engine:
        return choose_engine(self.algorithm.target.engine, self.machine)

    def run(self, progress: Callable[[int], None] = lambda done: None) -> Outcome:
        with closing(self.engine.team(self.workers)) as team:
            return self.run_on(team, progress)

    def run_on(self, team: BaseTeam, progress: Callable[[int], None] = lambda done: None) -> Outcome:
        """Stops at the first wrong answer. `progress` hears of each trial, outside the timed region."""
        algorithm, before = self.algorithm.target, self._graph_digest()
        if algorithm.needs:
            algorithm.needs.load()
        prepared, seconds = timed(lambda: algorithm.prepare(self.graph, team, **self.algorithm.options))
        log = _Log(Outcome("ok", prepare_seconds=seconds), proofs=dict(self.proofs))
        try:
            with team.caller_pinned():
                self._search_all(team, prepared, log, progress)
            if self._graph_digest() != before:
                raise WrongAnswerError(
                    "it changed the graph, so its answers were checked against another one"
                )
            log.outcome.proofs = log.proofs
            self.proofs.update(log.proofs)
        except WrongAnswerError as error:
            log.outcome.status, log.outcome.message = "wrong", str(error)
        outcome = log.finished()
        outcome.trials["root"] = _storable_labels(self.graph, outcome.trials["root"])
        return outcome

    def _graph_digest(self) -> list[int]:
        is_here = not self.engine.uses_mpi
        return [zlib.crc32(array.data) for array in (self.graph.offsets, self.graph.targets) if is_here]

    def _search_all(
        self, team: BaseTeam, prepared: Prepared, log: _Log, progress: Callable[[int], None]
    ) -> None:
        is_traced = self.traced and self.engine.records_levels
        # Reading the real clock at every level would slow a timed search, so that trace needs one more.
        is_free = self.machine.timing == "modelled"
        for _ in range(0 if is_free else self.warmup):
            _spoil(prepared.search(self.roots[0]))
        progress(0)
        for root, repeat in self._due(log):
            team.seed = self.seed + repeat
            if self.takes_turns and self.warmup and not is_free and log.wall_seconds < _COLD_MATTERS_SECONDS:
                _spoil(prepared.search(root))
            is_first = is_traced and is_free and not log.rows
            with _tracing(team, prepared, log, self.graph.num_vertices) if is_first else nullcontext():
                self._trial(team, prepared, root, log)
            progress(len(log.rows))
        if is_traced and not is_free:
            with _tracing(team, prepared, log, log.rows[0]["depth"]):
                self._check(prepared, self.roots[0], prepared.search(self.roots[0]), log)

    def _due(self, log: _Log) -> Iterator[tuple[int, int]]:
        for root in self.roots:
            spent = 0.0
            for repeat in range(self.repeats):
                if spent < self.enough_seconds:
                    yield root, repeat
                    spent += log.wall_seconds

    def _trial(self, team: BaseTeam, prepared: Prepared, root: int, log: _Log) -> None:
        def search() -> Answer:
            team.elapsed, team.accounts, team.needs_warming = None, {}, False
            return prepared.search(root)

        answer, wall_seconds = timed(search)
        if self.warmup and team.needs_warming:
            _spoil(answer)
            answer, wall_seconds = timed(search)
        log.wall_seconds = wall_seconds
        counters = {
            name: np.array(value) for name, value in (team.accounts | dict(prepared.counters())).items()
        }
        if self.machine.timing == "modelled":
            if team.elapsed is None:
                raise RuntimeError("the search ran nothing on its Team, so it has no modelled time")
            counters["wall_seconds"] = np.array(wall_seconds)
        seconds = wall_seconds if team.elapsed is None else team.elapsed
        row = {"root": root, "seconds": seconds, "edges": -1, "reached": -1, "depth": -1}
        log.rows.append(row | {"valid": False})
        log.counters.append(counters)
        coverage = self._check(prepared, root, answer, log)
        log.rows[-1].update(edges=coverage.edges, reached=coverage.vertices, depth=coverage.depth, valid=True)
        if coverage.sent_bytes:
            counters["validation_bytes"] = np.array(coverage.sent_bytes)
        log.outcome.message = team.caveat
        if isinstance(answer.found, CheckedElsewhere):
            log.outcome.message = f"checked by {answer.found.verifier}, not ours"

    def _check(self, prepared: Prepared, root: int, answer: Answer, log: _Log) -> Coverage:
        try:
            with_parents = bool(self.algorithm.options.get("parents"))
            coverage = validate(
                self.graph, root, answer, self.algorithm.target.answers, with_parents, log.proofs
            )
            if fault := prepared.verify(coverage.reached):
                raise WrongAnswerError(fault)
        except WrongAnswerError as error:
            raise WrongAnswerError(f"from root {self.graph.label_of(root)!r}, {error}") from None
        if self.traced and not log.frontier and (widths := coverage.widths()) is not None:
            log.frontier = {"frontier": widths}
        _spoil(answer)
        return coverage


@contextmanager
def _tracing(team: BaseTeam, prepared: Prepared, log: _Log, depth: int) -> Iterator[None]:
    # Some algorithms need a level or two more to notice that they are done.
    with team.tracing(levels=depth + 3 if depth >= 0 else _SPELLS_TRACED) as buffer:
        yield
    levels = trace.decode(buffer, prepared.notes)
    log.outcome.trace = levels | prepared.explain(levels) if levels else {}


def _spoil(answer: Answer) -> None:
    """Searches reuse their arrays. One that wrote nothing must not pass on its predecessor's answer."""
    for array in answer:
        if isinstance(array, np.ndarray) and array.flags.writeable:
            array.fill(0)
