"""Lets one of Hydra's sweepers look for the keys with which a search is fastest."""

import json
import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field

from hydra.core.utils import JobReturn, JobStatus

from harness.analysis import resampling
from harness.config.jobs import NOT_OF_RESULT, Job
from harness.config.overrides import key_of
from harness.config.plan import distinct
from harness.config.session import Primary
from harness.config.sweepers import Space, sweeper_for
from harness.running import launchers
from harness.running.baselines import Baselines
from harness.running.reporters import Reporter
from harness.running.storage import new_folder
from harness.running.sweep import Sweep
from harness.store.runs import Run
from harness.support.errors import InputError
from harness.support.files import user_path

_RESULT_FILE = "optimization_results.yaml"  # as Hydra's sweepers call it


@dataclass
class Tuning:
    """It stands in for Hydra's launcher, so that the harness makes the runs as in any sweep."""

    space: Space
    primary: Primary
    reporter: Reporter
    command: list[str] | None = None
    runs: dict[str, Run] = field(default_factory=dict)
    seconds: dict[tuple[str, ...], float] = field(
        default_factory=dict
    )  # at each point; infinite if it failed

    def __post_init__(self) -> None:
        self.folder = user_path(self.space.example.settings.out or new_folder())
        self._baselines = Baselines(self.reporter)

    def carry_out(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        for key in map(key_of, self.space.swept):
            if key.partition(".")[0] == "graph" and key != "graph.order":
                self.reporter.warn(
                    f"the sweeper chooses {key} too, and will favour the easiest graph; to tune over several "
                    "graphs, list them as an experiment's cases"
                )
        with sweeper_for(self.space, self, self.folder, self.primary) as sweeper:
            try:
                sweeper.sweep(arguments=self.space.swept)
            except (InputError, OSError):
                raise
            except Exception as error:
                raise InputError(f"the sweeper failed: {type(error).__name__}: {error}") from error
        if self.best() is None:  # the sweeper has named a point all the same
            (self.folder / _RESULT_FILE).unlink(missing_ok=True)

    def best(self) -> tuple[str, ...] | None:
        return min(
            filter(lambda point: self.seconds[point] < math.inf, self.seconds),
            key=self.seconds.__getitem__,
            default=None,
        )

    def launch(self, job_overrides: Sequence[Sequence[str]], initial_job_idx: int) -> list[JobReturn]:
        points = list(map(tuple, job_overrides))
        jobs = {point: self._jobs_at(point) for point in points if point not in self.seconds}
        made = self._make([job for own in jobs.values() for job in own])
        for point, own in jobs.items():
            self.seconds[point] = _time_of([run for job in own for run in _runs_of(job, made)])
        return [
            JobReturn(overrides=point, status=JobStatus.COMPLETED, _return_value=self.seconds[point])
            for point in points
        ]

    def _jobs_at(self, point: tuple[str, ...]) -> list[Job]:
        try:
            jobs = self.space.jobs_at(list(point), self.primary)
        except InputError as error:
            self.reporter.warn(f"{' '.join(point)} is left out: {error}")
            return []
        return [job.with_settings(out=str(self.folder)) for job in jobs]

    def _make(self, jobs: list[Job]) -> list[Run]:
        if not (jobs := distinct(jobs, lambda text: None)):
            return []
        sweep = Sweep(jobs, self.reporter, command=self.command, baselines=self._baselines)
        runs = sweep.in_order(launchers.runs_of(sweep, jobs, self.primary))
        self.runs |= {run.key: run for run in runs}
        return runs


def _runs_of(job: Job, runs: list[Run]) -> list[Run]:
    """A launcher's node chooses the workers, unless the job names them."""
    unasked = (*NOT_OF_RESULT, *["workers"] * (job.settings.workers is None))
    asked = json.loads(json.dumps({key: value for key, value in job.config.items() if key not in unasked}))
    return [run for run in runs if all(run.config[key] == value for key, value in asked.items())]


def _time_of(runs: list[Run]) -> float:
    """Of several, as an experiment's cases give, the geometric mean."""
    if not runs or any(run.outcome.status != "ok" for run in runs):
        return math.inf
    return statistics.geometric_mean(resampling.seconds(run).value for run in runs)
