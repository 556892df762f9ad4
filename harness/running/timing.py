"""Times a call, without the time that numba takes to compile it."""

import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import TypeVar

from harness.support.jit import compilations

Result = TypeVar("Result")


def timed(
    call: Callable[[], Result], around: Callable[[], AbstractContextManager[None]] = nullcontext
) -> tuple[Result, float]:
    """The result and the seconds. A call during which numba compiled something is made again."""
    before = compilations()
    with around():
        start = time.perf_counter()
        result = call()
        seconds = time.perf_counter() - start
    if compilations() == before:
        return result, seconds
    del result
    with around():
        start = time.perf_counter()
        result = call()
        return result, time.perf_counter() - start
