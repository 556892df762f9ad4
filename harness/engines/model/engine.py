"""The engine that runs a Team kernel in virtual time."""

from harness.engines.interface import BaseTeam, Engine, model_digest
from harness.engines.model.profile import Profile
from harness.support.jit import announced
from harness.support.jit.compilation import compiler_versions
from harness.support.wording import counted


class Model(Engine):
    example_machine = "xeon_e7_4870"
    machine: Profile

    def team(self, workers: int) -> BaseTeam:
        with announced("preparing the simulator; the first time, that takes about half a minute"):
            from harness.engines.model.team import ModelledTeam  # late, since importing it compiles it

        return ModelledTeam(workers, self.machine)

    def refusal(self, workers: int) -> str | None:
        if workers > (threads := self.machine.all_workers()):
            return f"workers={workers} is more than the machine's {counted(threads, 'thread')}"
        return None

    def model(self) -> str:
        return model_digest(repr(compiler_versions()), "engines/model", "kernel")
