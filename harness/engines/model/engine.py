"""The engine that runs a Team kernel in virtual time."""

from harness.engines.interface import BaseTeam, Engine
from harness.engines.model.profile import Profile


class Model(Engine):
    example_machine = "xeon_e7_4870"
    machine: Profile

    def team(self, workers: int) -> BaseTeam:
        from harness.engines.model.team import ModelledTeam  # late, because importing it loads compiled code

        return ModelledTeam(workers, self.machine)

    def refusal(self, workers: int) -> str | None:
        if workers > (threads := self.machine.all_workers()):
            return f"workers={workers} is more than the machine's {threads} threads"
        return None
