"""Carries out a list of jobs, and stores each as a run file."""

import contextlib
import json
import secrets
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np

from harness.config.choices import baseline_for, choose_engine
from harness.config.jobs import Job
from harness.graph.graph import Graph
from harness.graph.summary import summarise
from harness.running import core_sharing
from harness.running.isolation import Task, run_isolated
from harness.running.provenance import provenance
from harness.running.roots import roots_of
from harness.running.run_key import key_of
from harness.running.timing_warnings import timing_warnings
from harness.running.trials import Trials
from harness.store.cache import cached_graph
from harness.store.runs import Outcome, Run, read_run, run_path, write_run
from harness.support.errors import InputError


class Reporter(Protocol):
    def begin(self, activity: str, steps: int | None = None) -> None: ...
    def advance(self, done: int) -> None: ...
    def note(self, text: str) -> None: ...
    def warn(self, text: str) -> None: ...
    def describe(self, name: str, graph: Graph) -> None: ...


class StorageError(InputError):
    pass


class _Point(NamedTuple):
    job: Job
    trials: Trials
    key: str
    position: str

    @property
    def title(self) -> str:
        workers = self.job.workers_used
        return f"{self.position} {self.job.algorithm.name} on {workers} worker{'s' * (workers > 1)}"


def new_folder() -> Path:
    return Path("outputs", f"{time.strftime('%Y-%m-%d_%H-%M-%S')}_{secrets.token_hex(4)}")


class Sweep:
    def __init__(self, jobs: list[Job], reporter: Reporter) -> None:
        self._jobs = jobs
        self._reporter = reporter
        self._baselines: dict[tuple[Any, ...], dict[Any, float]] = {}
        named = jobs[0].settings.out
        if any(job.settings.out != named for job in jobs):
            raise InputError("a sweep has one output folder, so out cannot be swept")
        self.folder = Path(named).expanduser() if named else new_folder()

    def runs(self) -> Iterator[Run]:
        return (run for _, run in self.runs_by_job())

    def runs_by_job(self) -> Iterator[tuple[Job, Run]]:
        """Each graph is loaded once, and its serial baselines go first so that the others can use them."""
        planned = 0
        for jobs in by_graph(self._jobs):
            name, graph = self._load(jobs[0], mapped=all(job.engine.spreads_graph for job in jobs))
            points = []
            for job in sorted(jobs, key=lambda job: not _is_baseline(job)):
                planned += 1
                roots = roots_of(job, graph)
                points.append(
                    _Point(
                        job,
                        Trials.of(job, graph, roots),
                        key_of(job, graph),
                        f"[{planned}/{len(self._jobs)}]",
                    )
                )
            self.make_folder()
            together = [point for point in points if point.job.settings.interleave]
            apart = [[point] for point in points if not point.job.settings.interleave]
            for batch in [together, *apart]:
                yield from self._run(batch, name)
            del graph, points, batch, together, apart  # before the next graph takes its memory

    def make_folder(self) -> None:
        with self._storing():
            (self.folder / "runs").mkdir(parents=True, exist_ok=True)

    def _load(self, job: Job, mapped: bool) -> tuple[str, Graph]:
        self._reporter.begin(f"loading {job.graph.options.get('path', job.graph.name)}")
        graph = cached_graph(job.graph.target, job.graph.options, self._reporter.warn, mapped=mapped)
        name = job.graph.name if job.graph.target.is_named_by_config else graph.origin.name
        self._reporter.describe(name, graph)
        return name, graph

    @contextlib.contextmanager
    def _storing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise StorageError(
                f"cannot store results in {self.folder}: {error.strerror}; mend that, or name another out"
            ) from None

    def _stored(self, point: _Point) -> Run | None:
        with contextlib.suppress(InputError):
            if (run := read_run(run_path(self.folder, point.key))).outcome.status == "ok":
                return run
        return None

    def _run(self, batch: list[_Point], graph_name: str) -> Iterator[tuple[Job, Run]]:
        runs = {point.key: run for point in batch if (run := self._stored(point))}
        circumstances = {point.key: provenance(point.job.engine) for point in batch}
        due = {point.key: point for point in batch if point.key not in runs and not point.job.reason_to_skip}
        with core_sharing.watched() if due else contextlib.nullcontext(bool) as has_shared:
            outcomes = dict(zip(due, self._execute(list(due.values())), strict=True))
            is_shared = has_shared()
        for point in batch:
            job, trials, key, _ = point
            if key in runs:
                self._reporter.note(f"{point.title} is already stored")
                self._remember_baseline(point, runs[key].outcome)
            else:
                outcome = outcomes.get(key) or Outcome("skipped", str(job.reason_to_skip))
                self._remember_baseline(point, outcome)
                self._add_baseline(point, outcome)
                names = (job.algorithm.name, graph_name, job.machine.name, job.workers, job.workers_used)
                timing = job.machine.target.timing
                notes = {
                    "dependency": job.dependency,
                    "shared_cores": is_shared and timing == "measured" and key in due,
                }
                runs[key] = Run(
                    key,
                    *names,
                    timing,
                    job.config,
                    summarise(trials.graph),
                    circumstances[key] | notes,
                    outcome,
                )
                self._store(point, runs[key])
            for warning in timing_warnings(job, runs[key], trials):
                self._reporter.warn(warning)
            yield job, runs[key]

    def _store(self, point: _Point, run: Run) -> None:
        if run.outcome.status == "ok" or not self._stored(point):  # by another sweep, in the meantime
            with self._storing():
                write_run(self.folder, run)
        run.outcome.trace = {}

    def _execute(self, points: list[_Point]) -> list[Outcome]:
        if points:
            title = points[0].title + f" and {len(points) - 1} more, in turns" * (len(points) > 1)
            self._reporter.begin(title, len(points[0].trials.roots) * points[0].trials.repeats)
        tasks = [Task(trials.run, job.settings.timeout, job.engine.uses_mpi) for job, trials, *_ in points]
        return run_isolated(tasks, self._reporter.advance)

    def _remember_baseline(self, point: _Point, outcome: Outcome) -> None:
        if _is_baseline(point.job) and outcome.status == "ok":
            self._baselines.setdefault(_baseline_key(point), _seconds_by_root(outcome))

    def _add_baseline(self, point: _Point, outcome: Outcome) -> None:
        if outcome.status == "ok":
            seconds = _seconds_by_root(outcome) if _is_baseline(point.job) else self._baseline(point)
            labels = outcome.trials["root"].tolist()
            outcome.trials["baseline_seconds"] = np.array([seconds.get(label, np.nan) for label in labels])

    def _baseline(self, point: _Point) -> dict[Any, float]:
        """The serial search's median seconds from each root, measured now unless the sweep has them."""
        job, key = point.job, _baseline_key(point)
        if key not in self._baselines:
            if job.engine.spreads_graph or choose_engine("team", job.machine.target).refusal(1):
                return {}  # the graph may not fit one machine, or the machine is a Cell
            baseline = baseline_for(job.algorithm)
            serial = replace(point.trials, algorithm=baseline, workers=1, traced=False)
            self._reporter.begin(
                f"{point.position} {baseline.name}, for the speed-up", len(serial.roots) * serial.repeats
            )
            with core_sharing.watched():
                (outcome,) = run_isolated([Task(serial.run, job.settings.timeout)], self._reporter.advance)
            if outcome.status != "ok":
                self._reporter.warn(
                    f"there is no speed-up, because {baseline.name} failed: {outcome.message}"
                )
            self._baselines[key] = _seconds_by_root(outcome) if outcome.status == "ok" else {}
        return self._baselines[key]


def by_graph(jobs: list[Job]) -> list[list[Job]]:
    groups: dict[str, list[Job]] = {}
    for job in jobs:
        groups.setdefault(json.dumps(job.config["graph"]), []).append(job)
    return list(groups.values())


def _is_baseline(job: Job) -> bool:
    return job.algorithm.target is baseline_for(job.algorithm).target


def _baseline_key(point: _Point) -> tuple[Any, ...]:
    job, trials, *_ = point
    question = (job.algorithm.target.answers, *baseline_for(job.algorithm).options.items())
    return (trials.graph.checksum, job.machine.target, question, tuple(trials.roots))


def _seconds_by_root(outcome: Outcome) -> dict[Any, float]:
    roots, seconds = outcome.trials["root"], outcome.trials["seconds"]
    return {root: float(np.median(seconds[roots == root])) for root in roots.tolist()}
