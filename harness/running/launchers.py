"""Hands a sweep's runs to one of Hydra's launchers, such as joblib or submitit."""

import contextlib
import ctypes
import logging
import os
import signal
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from hydra.core.plugins import Plugins
from hydra.core.utils import JobStatus
from hydra.types import HydraContext

from harness.config import discovery, plan
from harness.config.jobs import Job, job_of
from harness.config.overrides import key_of, quoted
from harness.graph.graph import Graph
from harness.running.sweep import Sweep
from harness.store.runs import Run
from harness.support.errors import InputError

_PR_SET_PDEATHSIG = 1


def is_asked_for(overrides: list[str]) -> bool:
    return any(key_of(override) == "hydra/launcher" for override in overrides)


def launch(sweep: Sweep, jobs: list[Job], overrides: list[str]) -> Iterator[Run]:
    """Each launched job is a sweep of one run into the same folder, and so resumes like any other."""
    from hydra._internal.callbacks import Callbacks
    from hydra.core.global_hydra import GlobalHydra

    sweep.make_folder()
    folder = sweep.folder.absolute()
    task = _OneRun([job.config | {"out": str(folder)} for job in jobs], os.getpid(), sys.argv)
    own = [
        f"hydra.sweep.dir={quoted(str(folder / 'launcher'))}",
        "hydra.job.chdir=false",
        "hydra.job.name=bfs-harness",
    ]
    with plan.hydra_session():
        config = plan.compose([*own, *filter(plan.is_for_hydra, overrides)])
        context = HydraContext(GlobalHydra.instance().config_loader(), Callbacks(config))
        launcher = Plugins.instance().instantiate_launcher(context, task, config)
        try:
            results = launcher.launch([[f"+point={point}"] for point in range(len(jobs))], 0)
        except Exception as error:
            cause = next(iter(str(error).splitlines()), type(error).__name__)
            raise InputError(
                f"the launcher failed: {cause}; finished runs are kept, so add out={folder} to resume"
            ) from None
    yield from (result.return_value for result in results if result.status == JobStatus.COMPLETED)
    for result in results:
        _ = result.return_value  # raises a failed job's error


@dataclass(frozen=True)
class _OneRun:
    configs: list[dict[str, Any]]
    owner: int
    command: list[str]

    def __call__(self, config: Any) -> Run:
        if sys.platform == "linux" and os.getppid() == self.owner:  # joblib's workers would outlive a kill
            with contextlib.suppress(OSError):
                ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        sys.argv = self.command  # for the provenance, in place of the launcher's own
        discovery.discover()
        (run,) = Sweep([job_of(self.configs[config.point])], _Log()).runs()
        return run


class _Log:
    def begin(self, activity: str, steps: int | None = None) -> None:
        logging.getLogger(__name__).debug(activity)

    def advance(self, done: int) -> None:
        pass

    def note(self, text: str) -> None:
        logging.getLogger(__name__).info(text)

    def warn(self, text: str) -> None:
        logging.getLogger(__name__).warning(text)

    def describe(self, name: str, graph: Graph) -> None:
        logging.getLogger(__name__).debug("%s: %r", name, graph)
        for doubt in graph.origin.warnings:
            self.warn(f"{name}: {doubt}")
