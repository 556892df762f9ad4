"""The engines whose workers are MPI ranks."""

from typing import ClassVar

from harness.engines.interface import Engine
from harness.engines.ranks.building.builder import Builder
from harness.engines.ranks.team import RankTeam
from harness.engines.ranks.world import library_version


class MpiEngine(Engine):
    """Under the user's own `mpiexec`, the number of ranks decides the number of workers."""

    uses_mpi = counts_repeat = True
    team_class: ClassVar[type[RankTeam]] = RankTeam

    def default_workers(self) -> int:
        return self.team_class.given_workers() or self.machine.all_workers()

    def refusal(self, workers: int) -> str | None:
        return self.team_class.contradiction(workers)

    def library(self) -> str:
        return library_version()


class Ranks(MpiEngine):
    spreads_graph = True

    def builder(self, workers: int) -> Builder:
        return Builder(lambda: self.team(RankTeam.given_workers() or workers))

    def team(self, workers: int) -> RankTeam:
        return RankTeam(workers, self.load_plugins)
