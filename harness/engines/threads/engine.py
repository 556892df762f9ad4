"""The engines whose workers are threads of this process."""

import contextlib

from harness.engines.interface import Engine
from harness.engines.threads.team import Team


class Threads(Engine):
    def team(self, workers: int) -> Team:
        return Team(workers, pinned=self.placement.cpus)


class OwnThreads(Engine):
    """For an algorithm that brings its own threads, which would inherit the core of a pinned caller."""

    records_levels = False
    brings_threads = True

    def team(self, workers: int) -> Team:
        return _FreeCaller(workers, pinned=self.placement.cpus)


class _FreeCaller(Team):
    def caller_pinned(self) -> contextlib.AbstractContextManager[None]:
        return contextlib.nullcontext()
