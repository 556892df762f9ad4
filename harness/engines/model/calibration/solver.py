"""Finds the value of one key for which the model takes as long over a micro-benchmark as the host did."""

import contextlib
import dataclasses
import math
from typing import Any, NamedTuple

from harness.engines.model.calibration.probes import Probe
from harness.engines.model.calibration.timings import Timing
from harness.engines.model.profile import Profile
from harness.engines.model.team import ModelledTeam

_HALVINGS = 9
_MOST_STEPS = 2**16  # the model has no noise to average out


class Value(NamedTuple):
    key: str
    value: Any
    source: str
    ends: tuple[float, float] | None = None  # of its plausible range


class Solver:
    def __init__(self, profile: Profile) -> None:
        self.profile = profile

    def accept(self, key: str, value: Any, source: str, ends: tuple[float, float] | None = None) -> Value:
        self.profile = dataclasses.replace(self.profile, **{key: value})
        return Value(key, value, source, ends)

    def modelled(self, probe: Probe, **changes: Any) -> float:
        profile, probe = (
            dataclasses.replace(self.profile, **changes),
            probe._replace(steps=min(probe.steps, _MOST_STEPS)),
        )
        with contextlib.closing(ModelledTeam(probe.workers, profile)) as team:
            timer = probe.timer(team)
            for _ in range(probe.rounds_to_warm(1024 * profile.shared_cache_kib)):
                timer()
            return timer()

    def solve(
        self, key: str, timing: Timing, bounds: tuple[float, float], source: str, **others: Any
    ) -> Value:
        """By bisection, from the bound that is fastest to the slowest. Its range is as wide as the noise."""
        fastest, slowest = bounds
        rounded = round if isinstance(fastest, int) else lambda value: float(f"{value:.3g}")
        for _ in range(_HALVINGS):
            middle = math.sqrt(fastest * slowest)
            is_slow = self.modelled(timing.probe, **others, **{key: rounded(middle)}) > timing.typical
            fastest, slowest = (fastest, middle) if is_slow else (middle, slowest)
        value, power = math.sqrt(fastest * slowest), 1 if bounds[0] < bounds[1] else -1
        low, high = sorted(
            rounded(value * (time / timing.typical) ** power) for time in (timing.quick, timing.slow)
        )
        return self.accept(key, rounded(value), f"calibration: {source}", (low, high))
