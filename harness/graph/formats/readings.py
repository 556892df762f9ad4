"""A way to read a table of text other than as a plain edge list, with what speaks for it."""

import enum
from typing import NamedTuple

from harness.graph.formats.source import Source
from harness.support.errors import InputError


class Fit(enum.Enum):
    ALONE = "no other reading fits, so it is taken"
    UNCLEAR = "a plain edge list is unlikely, and so is being right without asking"
    TOO = "a plain edge list fits as well, and is taken with a warning"


class Reading(NamedTuple):
    fit: Fit
    what: str  # with its evidence
    key: str  # the one override that chooses it; a message names no other, so its advice can be followed
    otherwise: str = "graph.format to edges"  # what chooses the plain edge list
    line: int | None = None

    def refusal(self, source: Source) -> InputError:
        advice = f"{self.key} reads it so, and for a plain edge list set {self.otherwise}"
        return source.error(f"{self.what}; {advice}", self.line)

    def warn(self, source: Source) -> None:
        place = f"on line {self.line}, " if self.line else ""
        source.warn(
            f"it was read as a plain edge list, but {place}{self.what}; {self.key} reads it so. "
            f"If it is right as read, set {self.otherwise}"
        )
