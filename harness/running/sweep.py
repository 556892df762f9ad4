"""Carries out a list of jobs: `planning` orders them, `execution` makes them and `storage` keeps them."""

import contextlib
import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from harness.config.jobs import Job
from harness.engines.ranks import allocation
from harness.graph.summary import summarise
from harness.running.baselines import Baselines
from harness.running.execution import Executed, execute
from harness.running.planning import Batch, batches
from harness.running.points import Point
from harness.running.provenance import provenance
from harness.running.reporters import Reporter
from harness.running.sources import sources_of
from harness.running.storage import Storage, new_folder
from harness.running.timing_warnings import timing_warnings
from harness.store import reuse
from harness.store.runs import Outcome, Run
from harness.support.errors import InputError
from harness.support.files import user_path
from harness.support.jit import edited


class Sweep:
    """Modelled runs use all cores."""

    def __init__(
        self,
        jobs: list[Job],
        reporter: Reporter,
        *,
        command: list[str] | None = None,  # that asked for it, if that is not this process's
        baselines: Baselines | None = None,  # that earlier sweeps have timed
    ) -> None:
        named = jobs[0].settings.out
        if any(job.settings.out != named for job in jobs):
            raise InputError("a sweep has one output folder, so out cannot be swept")
        self.folder, self.command = user_path(named) if named else new_folder(), command or sys.argv
        self._jobs, self._reporter = jobs, reporter
        self._positions: dict[str, int] = {}
        self._started = reuse.now()
        self._baselines = baselines or Baselines(reporter)
        self._storage = Storage(self.folder, reporter.warn)

    def make_folder(self) -> None:
        self._storage.make_folder()

    def runs(self) -> Iterator[Run]:
        return (run for _, run in self.runs_by_job())

    def in_order(self, runs: Iterable[Run]) -> list[Run]:
        """As they were planned, although modelled ones wait for each other."""
        return sorted(runs, key=lambda run: self._positions.get(run.key, 0))

    def runs_by_job(self) -> Iterator[tuple[Job, Run]]:
        at_once, has_failed = len(self._jobs) > 1 and not allocation.current(), self._storage.has_failed
        for batch in batches(self._jobs, self._reporter, at_once=at_once, has_failed=has_failed):
            self.make_folder()
            self._positions |= {point.key: point.position.number for point in batch.points}
            yield from self._runs_of(batch)
            del batch  # before the next graph takes its memory

    def _runs_of(self, batch: Batch) -> Iterator[tuple[Job, Run]]:
        runs = {point.key: run for point in batch.points if (run := self._storage.reuse(point.key))}
        origins = {point.key: self._origin_of(point) for point in batch.points}
        due = {each.key: each for each in batch.points if each.key not in runs and not _foregone(each.job)}
        results = execute(batch._replace(points=list(due.values())), self._baselines, self._reporter)
        with contextlib.closing(results):
            for point in batch.points:
                if point.key in runs:
                    self._reporter.note(f"{point.title} is already stored")
                    self._baselines.learn_from(point, runs[point.key].outcome)
                else:
                    with self._presumed_crashed(point, origins[point.key]):
                        result = _foregone(point.job) or next(results)
                    runs[point.key] = self._finish(point, result, origins[point.key])
                for warning in (*_edit_warnings(point), *timing_warnings(point, runs[point.key])):
                    self._reporter.warn(warning)
                yield point.job, runs[point.key]

    def _origin_of(self, point: Point) -> dict[str, Any]:
        place = {"started": self._started, "position": point.position.number}
        return provenance(point.job.engine, self.command) | {"sweep": place}

    def _finish(self, point: Point, result: Executed, origin: dict[str, Any]) -> Run:
        self._baselines.learn_from(point, result.outcome)
        point.trials.proofs.update(result.outcome.proofs)
        self._baselines.add_to(point, result.outcome)
        self._storage.store(run := _run_of(point, result, origin))
        # A long sweep could not hold them all.
        run.outcome = replace(run.outcome, trace={}, lines={}, sharing={}, sources={}, proofs={})
        return run

    @contextlib.contextmanager
    def _presumed_crashed(self, point: Point, origin: dict[str, Any]) -> Iterator[None]:
        """When a rank of the user's own `mpiexec` is killed, this process is killed too, without notice."""
        if not point.uses_allocation or _foregone(point.job):
            yield
            return
        allocation.require_usable()
        outcome = Outcome("crashed", "the job ended during this run: a rank was killed, or the job was")
        self._storage.store(_run_of(point, Executed(outcome), origin))
        try:
            yield
        except BaseException:  # such as Ctrl-C, which says nothing of the run
            self._storage.remove_failure(point.key)
            raise


def _foregone(job: Job) -> Executed | None:
    """The result of a job that cannot start."""
    if job.reason_to_skip:
        return Executed(Outcome("skipped", job.reason_to_skip))
    return Executed(Outcome("crashed", str(job.breakage), job.breakage.details)) if job.breakage else None


def _edit_warnings(point: Point) -> Iterator[str]:
    for file in edited(point.code.files):
        yield (
            f"{file} was edited after this process had read it, so the runs of {point.job.algorithm.name} "
            "may be those of the old code; start the command or the Python process again"
        )


def _run_of(point: Point, result: Executed, origin: dict[str, Any]) -> Run:
    job, code = point.job, point.code
    own = sources_of(job, result.outcome.imported)
    result.outcome.sources |= own.files
    notes = {
        "finished": reuse.now(),
        "own_code": own._asdict() | {"files": list(own.files)},
        "dependency": job.dependency,
        "shared_cores": result.shared_cores and not point.is_modelled,
        "placement": result.placement and result.placement._asdict(),
        "hazards": result.hazards,
        "plugin_code": code.plugin,
        "harness_code": code.harness,
        # Ranks and late imports read these files anew, so the key may not describe the code that ran.
        "edited_sources": [file.name for file in edited(code.files)],
        # The key covers what the plugin's text is seen to import. This is the rest.
        "late_sources": {
            file: digest for file, digest in result.outcome.imported.items() if Path(file) not in code.files
        },
    }
    return Run(
        key=point.key,
        algorithm=job.algorithm.name,
        graph=point.graph_name,
        machine=job.machine.name,
        workers=job.workers,
        workers_used=job.workers_used,
        timing=job.machine.target.timing,
        config=job.config,
        graph_summary=summarise(point.trials.graph),
        provenance=origin | notes,
        outcome=result.outcome,
    )
