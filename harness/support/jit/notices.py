"""Says what is being compiled, once the wait has become noticeable."""

import contextlib
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar

PATIENCE_SECONDS = 1.5

# The seconds of compilations that nobody was told of. Several short ones in a row are a long silence too.
_untold: list[float] = []
_is_announcing = ContextVar("is_announcing", default=False)
# Makes the context in which everything is compiled, for a caller whose time limit is not meant for that.
while_compiling = ContextVar[Callable[[], contextlib.AbstractContextManager[None]]](
    "while_compiling", default=contextlib.nullcontext
)


@contextlib.contextmanager
def announced(activity: str) -> Iterator[None]:
    """Its thread ends with the block, so none is left to disturb a search or a fork.

    One notice covers all that its block compiles.
    """
    if _is_announcing.get():
        yield
        return
    is_told, start = threading.Event(), time.monotonic()

    def tell() -> None:
        is_told.set()
        with contextlib.suppress(AttributeError, OSError, ValueError):  # there may be no standard error
            over_any_bar = "\r\x1b[K" if sys.stderr.isatty() else ""
            print(f"{over_any_bar}{activity}", file=sys.stderr, flush=True)

    timer = threading.Timer(max(PATIENCE_SECONDS - sum(_untold), 0), tell)
    timer.start()
    token = _is_announcing.set(True)
    try:
        with while_compiling.get()():
            yield
    finally:
        _is_announcing.reset(token)
        timer.cancel()
        timer.join()
        _untold[:] = [] if is_told.is_set() else [*_untold, time.monotonic() - start]
