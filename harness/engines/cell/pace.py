"""How the processors of a Cell get at what they share: mailboxes, signals, locks and the bus."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Hashable
from contextlib import AbstractContextManager

from harness.engines.cell.rules import CellError

PPE = 0
FINISHED = "finished"

Channel = deque[tuple[float, int]]  # values, each with the virtual time at which it arrives


class Pace(ABC):
    """One processor's view. Channels and waits may be touched only within `exclusively`."""

    clock = idle = 0.0  # virtual nanoseconds

    @abstractmethod
    def exclusively(self) -> AbstractContextManager[None]: ...

    @abstractmethod
    def channel(self, name: Hashable) -> Channel: ...

    @abstractmethod
    def block(self, name: Hashable) -> None:
        """Until someone calls `wake` with this name, which also says in a deadlock what is awaited."""

    @abstractmethod
    def waits_of(self, processor: int) -> Hashable:
        """None if it can run."""

    @abstractmethod
    def wake(self, name: Hashable) -> None:
        """The one that has waited longest."""

    @abstractmethod
    def keep_pace(self, *, exactly: bool = False) -> None:
        """Lets those go first whose clocks are behind."""

    @abstractmethod
    def occupy(self, resource: str, start: float, duration: float) -> float:
        """When a resource that all share has given `duration` of its time, from `start` on."""

    @abstractmethod
    def finish(self) -> None: ...

    def idle_until(self, time: float) -> None:
        if time > self.clock:
            self.idle, self.clock = self.idle + time - self.clock, time


def deadlock(waits: list[Hashable]) -> CellError:
    each = (f"{f'SPE {at - 1}' if at else 'the PPE'}: {wait}" for at, wait in enumerate(waits))
    return CellError(f"deadlock: {'; '.join(each)}")
