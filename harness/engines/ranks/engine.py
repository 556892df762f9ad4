"""The engines whose workers are MPI ranks."""

from collections.abc import Collection
from dataclasses import replace
from typing import ClassVar, Self

from harness.engines.interface import Engine
from harness.engines.machine import Host
from harness.engines.ranks import allocation, environment, launched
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
        if isinstance(self.machine, Host) and not _places_ranks():
            for key, left_alone in (("placement", "none"), ("memory", "system")):
                if (value := getattr(self.machine, key)) not in (None, left_alone):
                    return (
                        f"machine.{key}={value} applies only to ranks that the harness starts on this "
                        "computer; place these with their launcher's own options, such as --bind-to or "
                        "--cpu-bind"
                    )
        return self.team_class.contradiction(workers) or super().refusal(workers)

    def placed(self, workers: int, busy: Collection[int] = ()) -> Self:
        """A rank's data are its own, so they are best kept beside it."""
        ranks = workers + self.team_class.extra
        return replace(self, placement=self.machine.place(ranks, busy, "local")) if _places_ranks() else self

    def library(self) -> str:
        return library_version()


def _places_ranks() -> bool:
    return not allocation.current() and launched.stays_on_this_host()


class Ranks(MpiEngine):
    spreads_graph = True

    def default_workers(self) -> int:
        """`mpiexec -n 1` makes no job, so the command starts ranks of its own. But it asks for one."""
        launch = environment.launch()
        return 1 if launch and (launch.by_mpich or launch.by_open_mpi) else super().default_workers()

    def builder(self, workers: int) -> Builder:
        return Builder(lambda: self.team(RankTeam.given_workers() or workers))

    def team(self, workers: int) -> RankTeam:
        return RankTeam(workers, self.load_plugins).settled(self.placement)
