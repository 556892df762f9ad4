"""What the race detector reports."""

from typing import NamedTuple

from harness.engines.interface import SourceLine


class Side(NamedTuple):
    """One of the two accesses of a race."""

    place: SourceLine
    code: str
    writes: bool
    is_declared: bool  # by `peek`, `poke` or an atomic operation
    worker: int

    def __str__(self) -> str:
        action = "writes" if self.writes else "reads"
        return f"worker {self.worker} {action} it at {quoted(self.place, self.code)}"


class Race(NamedTuple):
    array: str
    index: tuple[int, ...]  # type: ignore[assignment]
    earlier: Side
    later: Side
    is_lost_update: bool = False  # the later write replaced the earlier one, which its worker had not read

    @property
    def is_declared(self) -> bool:
        return self.earlier.is_declared and self.later.is_declared

    @property
    def identity(self) -> tuple[str, tuple[SourceLine, ...]]:
        """Equal for races that one change would fix."""
        return self.array, tuple(sorted((self.earlier.place, self.later.place)))

    def lines(self) -> list[str]:
        return [
            f"race on {self.array}[{', '.join(map(str, self.index))}]:",
            f"  {self.earlier}",
            f"  {self.later}",
            *["  so an update was lost: the second worker had read the item before the first wrote it"]
            * self.is_lost_update,
        ]


def quoted(place: SourceLine, code: str) -> str:
    return f"{place}: {code}".removesuffix(": ")
