"""What a plugin loads into a Cell."""

from collections.abc import Callable
from typing import Any, NamedTuple

from harness.support.arrays import Array


class Program(NamedTuple):
    """The functions must be importable. Every processor gets `plan`, and so it should be small."""

    ppe: Callable[[Any, Any, Any], Any]  # (ppe, plan, the argument of a run) -> its result
    spe: Callable[[Any, Any], None]  # (spe, plan)
    plan: Any
    memory_bytes: int
    install: Callable[[Array, Any, Any], None] | None = None  # (main memory, plan, data), once
