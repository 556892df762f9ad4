"""What a machine's config turns into. An engine that models a machine adds a subclass of its own."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Annotated, ClassVar

from harness.support import host
from harness.support.options import Between

Nanoseconds = Annotated[float, Between(0, 1e9)]
Rate = Annotated[float, Between(0.05, 1e6)]


@dataclass(frozen=True)
class Machine(ABC):
    """A subclass's fields are the keys of its config."""

    timing: ClassVar[str]
    default_roots: ClassVar[int] = 8
    # Why it refuses an algorithm for which it has no engine. `machines` are those that have one.
    mismatch: ClassVar[str] = "no engine runs it there; try {machines}"

    @abstractmethod
    def all_workers(self) -> int: ...


@dataclass(frozen=True)
class Host(Machine):
    """This computer."""

    timing: ClassVar[str] = "measured"

    def all_workers(self) -> int:
        return host.available_cores()
