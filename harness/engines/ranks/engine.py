"""The engines whose workers are MPI ranks."""

from typing import ClassVar

from harness.engines.interface import Engine
from harness.engines.ranks import environment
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

    def default_workers(self) -> int:
        """`mpiexec -n 1` makes no job, so the command starts ranks of its own. But it asks for one."""
        launch = environment.launch()
        return 1 if launch and (launch.by_mpich or launch.by_open_mpi) else super().default_workers()

    def builder(self, workers: int) -> Builder:
        return Builder(lambda: self.team(RankTeam.given_workers() or workers))

    def team(self, workers: int) -> RankTeam:
        return RankTeam(workers, self.load_plugins)
