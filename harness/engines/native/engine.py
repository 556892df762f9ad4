"""The engine for native code."""

from harness.engines.interface import Engine
from harness.engines.native.team import NativeTeam


class Native(Engine):
    records_levels = False

    def team(self, workers: int) -> NativeTeam:
        return NativeTeam(workers, pinned=self.may_pin)
