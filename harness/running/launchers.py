"""Hands a sweep's runs to one of Hydra's launchers, such as joblib or submitit."""

import itertools
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydra.core.plugins import Plugins
from hydra.core.utils import JobStatus
from hydra.types import HydraContext

from harness.config import discovery
from harness.config.composing import compose
from harness.config.jobs import PARTS, Job, Launch, job_of
from harness.config.overrides import key_of, quoted
from harness.config.session import USUAL, Primary, hydra_session
from harness.running.reporters import LoggingReporter
from harness.running.sweep import Sweep
from harness.store.runs import Run
from harness.support.errors import InputError
from harness.support.forking import die_with_parent

# For loading the graph, compiling and storing.
_SPARE_MINUTES = 30


def runs_of(sweep: Sweep, jobs: list[Job], primary: Primary = USUAL) -> Iterator[Run]:
    """Made by a launcher if one is asked for, and otherwise here."""
    launches = [job.launch for job in jobs if job.launch]
    return _launch(sweep, jobs, launches, primary) if launches else sweep.runs()


def _launch(sweep: Sweep, jobs: list[Job], launches: list[Launch], primary: Primary) -> Iterator[Run]:
    """Each launched job is a sweep of one run into the same folder, and so resumes like any other."""
    from hydra._internal.callbacks import Callbacks

    sweep.make_folder()
    folder = sweep.folder.absolute()
    # The machine that makes a run knows how many cores it has.
    configs = [job.config | {"out": str(folder), "workers": job.settings.workers} for job in jobs]
    task = _OneRun(configs, os.getpid(), sweep.command)
    with hydra_session(primary, launches[0].overrides) as hydra:
        config = compose(_common_overrides(launches, folder), primary.name)
        try:
            _complete_for_slurm(config.hydra.launcher, jobs)
            context = HydraContext(hydra.config_loader, Callbacks(config))
            launcher = Plugins.instance().instantiate_launcher(context, task, config)
        except Exception as error:
            raise InputError(f"cannot set the launcher up: {' '.join(str(error).split())}") from None
        context.callbacks.on_multirun_start(config=config, config_name=primary.name)
        try:
            results = launcher.launch(list(itertools.starmap(_own_overrides, enumerate(launches))), 0)
        except Exception as error:
            cause = next(iter(str(error).splitlines()), type(error).__name__)
            raise InputError(
                f"the launcher failed: {cause}; finished runs are kept, so add out={folder} to resume"
            ) from None
        context.callbacks.on_multirun_end(config=config, config_name=primary.name)
    runs = (result.return_value for result in results if result.status == JobStatus.COMPLETED)
    yield from {run.key: run for run in runs}.values()  # a node's own cores may be a swept number of workers
    for result in results:
        _ = result.return_value  # raises a failed job's error


def _common_overrides(launches: list[Launch], folder: Path) -> list[str]:
    """For the launcher's own config, whose values may refer to the keys that are not swept."""
    first, chosen = launches[0], (*PARTS, "experiment")
    own = {"sweep.dir": quoted(str(folder / "launcher")), "job.chdir": "false"}
    common = set(first.overrides).intersection(*(launch.overrides for launch in launches))
    return [
        *(f"hydra.{key}={value}" for key, value in own.items() if key not in first.settings),
        *(each for each in first.overrides if each in common or key_of(each) in chosen),
    ]


def _own_overrides(point: int, launch: Launch) -> list[str]:
    """Hydra adds its own keys by itself."""
    own = [each for each in launch.overrides if not key_of(each).startswith(("hydra.", "hydra/"))]
    return [*own, f"+point={point}"]


def _complete_for_slurm(launcher: Any, jobs: list[Job]) -> None:
    """What `slurm_exclusive` cannot say in its file."""
    if launcher.get("timeout_min") == 0:
        launcher.timeout_min = _minutes_for(jobs)
    more = launcher.get("additional_parameters") or {}
    if more.get("mem") == 0 and any(launcher.get(key) for key in ("mem_gb", "mem_per_cpu", "mem_per_gpu")):
        launcher.additional_parameters = {key: more[key] for key in more if key != "mem"}  # or it would win


def _minutes_for(jobs: list[Job]) -> int:
    """A run and its serial baseline may take `timeout` in each process. To Slurm, 0 means no limit."""
    timeouts = [job.settings.processes * (job.settings.timeout or math.inf) for job in jobs]
    return 0 if math.inf in timeouts else math.ceil(2 * max(timeouts) / 60) + _SPARE_MINUTES


@dataclass(frozen=True)
class _OneRun:
    configs: list[dict[str, Any]]
    owner: int
    command: list[str]

    def __call__(self, config: Any) -> Run:
        if os.getppid() == self.owner:  # joblib's workers would outlive a kill
            die_with_parent()
        discovery.discover()
        (run,) = Sweep([job_of(self.configs[config.point])], LoggingReporter(), command=self.command).runs()
        return run
