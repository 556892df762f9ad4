"""The engine for native code."""

import os

from harness.engines.interface import Engine
from harness.engines.native.team import NativeTeam


class Native(Engine):
    records_levels = False
    brings_threads = True

    def team(self, workers: int) -> NativeTeam:
        return NativeTeam(workers, self.placement.cpus)

    def refusal(self, workers: int) -> str | None:
        limit = os.environ.get("OMP_THREAD_LIMIT", "").strip()
        is_short = limit.isdecimal() and 0 < int(limit) < workers
        return (
            f"OMP_THREAD_LIMIT={limit} allows fewer than {workers} workers"
            if is_short
            else super().refusal(workers)
        )
