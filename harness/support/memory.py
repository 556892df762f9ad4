"""How much memory a piece of work adds to this process, by Linux's high-water mark of resident pages."""

import contextlib
import ctypes
import re
from collections.abc import Iterator
from pathlib import Path

_STATUS, _CLEAR = Path("/proc/self/status"), Path("/proc/self/clear_refs")
_RESET_MARK = "5"


class Peak:
    """Of stages that follow each other, and keep what they have allocated. Loaded code is left out."""

    def __init__(self) -> None:
        self._stages: dict[str, tuple[int, int] | None] = {}

    @contextlib.contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """One that is made again replaces the first."""
        before = _start()
        yield
        if before is None:
            self._stages[name] = None
        else:
            after = _sizes()
            start = before["VmRSS"] + after["RssFile"] - before["RssFile"]
            self._stages[name] = after["VmHWM"] - start, after["VmRSS"] - start

    def bytes(self) -> int | None:
        """None where the system does not say."""
        most = kept = 0
        for stage in self._stages.values():
            if stage is None:
                return None
            most, kept = max(most, kept + stage[0]), kept + stage[1]
        return most


def _start() -> dict[str, int] | None:
    with contextlib.suppress(AttributeError):  # glibc's alone; memory that it has kept would be reused unseen
        ctypes.CDLL(None).malloc_trim(0)
    try:
        _CLEAR.write_text(_RESET_MARK)
        sizes = _sizes()
    except OSError:
        return None
    return sizes if len(sizes) == 3 else None


def _sizes() -> dict[str, int]:
    found = re.findall(r"(VmHWM|VmRSS|RssFile):\s*(\d+) kB", _STATUS.read_text(errors="replace"))
    return {name: 1024 * int(size) for name, size in found}
