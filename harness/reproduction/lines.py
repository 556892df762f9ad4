"""The values that would reproduce a claim, and the one rule that gives them for a direction and a size."""

import math
from dataclasses import dataclass

from harness.reproduction.expressions import shown
from harness.reproduction.verdict_files import INCONCLUSIVE, NOT_REPRODUCED, REPRODUCED

LEAD = 1.05  # less is a tie
REACH = 0.3  # of a published number


@dataclass(frozen=True)
class Line:
    low: float
    high: float
    text: str

    @classmethod
    def of(cls, test: str) -> "Line":
        match test.split():
            case ["at", "least", number]:
                return cls(float(number), math.inf, test)
            case ["at", "most", number]:
                return cls(-math.inf, float(number), test)
            case ["between", low, "and", high]:
                return cls(float(low), float(high), test)
            case ["within", percent, "of", number] if percent.endswith("%"):
                reach = abs(float(number)) * float(percent[:-1]) / 100
                return cls(float(number) - reach, float(number) + reach, test)
        raise ValueError(
            f"the test {test!r} is not 'at least X', 'at most X', 'between X and Y' or 'within P% of X'"
        )

    @classmethod
    def of_direction(cls, direction: str) -> "Line":
        """For a ratio, which is 1 where there is no effect."""
        tests = {
            "above": f"at least {LEAD}",
            "below": f"at most {1 / LEAD:.2f}",
            "not above": f"at most {LEAD}",
            "not below": f"at least {1 / LEAD:.2f}",
        }
        if direction not in tests:
            raise ValueError(f"the direction {direction!r} is not one of {', '.join(tests)}")
        return cls.of(tests[direction])

    @classmethod
    def of_size(cls, published: float, direction: "Line | None" = None) -> "Line":
        """A figure cannot have the right size in the wrong direction."""
        near = cls.of(f"within {REACH:.0%} of {published:g}")
        if direction is None or direction.verdict(near.low, near.high) == REPRODUCED:
            return near
        if direction.verdict(near.low, near.high) == NOT_REPRODUCED:
            raise ValueError(f"the size {published:g} is not {direction.text}, as its direction asks")
        low, high = max(near.low, direction.low), min(near.high, direction.high)
        return cls(low, high, f"between {shown(low)} and {shown(high)}")

    def verdict(self, low: float, high: float) -> str:
        if self.low <= low and high <= self.high:
            return REPRODUCED
        return NOT_REPRODUCED if high < self.low or low > self.high else INCONCLUSIVE
