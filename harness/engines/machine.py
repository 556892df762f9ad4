"""What a machine's config turns into. An engine that models a machine adds a subclass of its own."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass, field, fields
from typing import Annotated, ClassVar, NamedTuple

from harness.support import host, numa
from harness.support.errors import InputError, unknown
from harness.support.options import Between, checked
from harness.support.placement import Arrangement, Placement, placed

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

    def place(self, workers: int, busy: Collection[int] = (), usual: numa.Policy = "interleave") -> Placement:
        """On this computer. `usual` is the memory policy that suits the workers if none is asked for."""
        return Placement()

    def forbidden(self) -> str | None:
        """Why the system does not allow what its keys ask for, if it does not."""
        return None


@dataclass(frozen=True)
class Host(Machine):
    """This computer."""

    timing: ClassVar[str] = "measured"

    placement: Arrangement | None = None
    memory: numa.Policy | None = None

    def all_workers(self) -> int:
        return host.available_cores()

    def place(self, workers: int, busy: Collection[int] = (), usual: numa.Policy = "interleave") -> Placement:
        # Pinned workers that must share a core would wait for it, while others are idle.
        can_pin = workers <= host.available_cores() and host.can_pin()
        is_ours_to_set = numa.has_several_nodes() and not numa.obstacle() and not numa.is_inherited()
        arrangement = self.placement or ("compact" if can_pin else "none")
        return placed(workers, arrangement, self.memory or (usual if is_ours_to_set else "system"), busy)

    def forbidden(self) -> str | None:
        if self.placement not in (None, "none") and not host.can_pin():
            return f"machine.placement={self.placement} pins threads, which this system does not allow"
        if self.memory not in (None, "system") and numa.has_several_nodes() and (obstacle := numa.obstacle()):
            return f"machine.memory={self.memory} is not possible, because {obstacle}"
        return None


class Family(NamedTuple):
    """Values of a profile that describe one thing, and are therefore varied together."""

    name: str
    costs: tuple[str, ...]  # the keys of which more is slower
    capacities: tuple[str, ...] = ()  # and faster
    causes: tuple[str, ...] = ()  # the time that they can change, if a run accounts for it
    counter: str | None = None  # or the events that they price


@dataclass(frozen=True)
class ModelledMachine(Machine):
    timing: ClassVar[str] = "modelled"
    families: ClassVar[tuple[Family, ...]] = ()

    # The least and the most that is plausible for each value that is not known exactly.
    ranges: dict[str, list[float]] = field(default_factory=dict, hash=False, kw_only=True)

    def __post_init__(self) -> None:
        if not isinstance(self.ranges, dict):
            raise InputError("machine.ranges must give [least, most] for some of the profile's keys")
        keys = [each.name for each in fields(self)]
        for key, ends in self.ranges.items():
            if key not in keys:
                raise unknown("key", f"machine.ranges.{key}", (f"machine.ranges.{known}" for known in keys))
            if len(checked(f"machine.ranges.{key}", ends, list[float])) != 2 or ends[0] > ends[1]:
                raise InputError(f"machine.ranges.{key} must be [least, most], not {ends}")
