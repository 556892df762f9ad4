"""The engines whose workers are threads of this process."""

from harness.engines.interface import Engine
from harness.engines.threads.team import Team


class Threads(Engine):
    def team(self, workers: int) -> Team:
        return Team(workers, pinned=self.may_pin)


class OwnThreads(Engine):
    """For an algorithm that brings its own threads, which would inherit the core of a pinned caller."""

    records_levels = False

    def team(self, workers: int) -> Team:
        return Team(workers)
