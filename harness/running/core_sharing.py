"""Notices when runs on this host, from any sweep or launcher of this user, want the same cores at once.

A run holds a lock on a file that lists its CPUs. It reads the others' files after making its own, so of two
runs that overlap at least one sees the other, and marks both.
"""

import contextlib
import fcntl
import os
import platform
import tempfile
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path

from harness.support import host

_MARK = " shared"


def folder() -> Path:
    return Path(tempfile.gettempdir(), f"bfs-harness-{os.getuid()}-{platform.node()}")


@contextlib.contextmanager
def watched() -> Iterator[Callable[[], bool]]:
    """Yields a function that tells whether the cores have been shared so far."""
    cpus, path = set(map(str, host.allowed_cpus())), folder() / f"{uuid.uuid4().hex}.run"
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError):  # a run is worth more than its flag
            folder().mkdir(mode=0o700, exist_ok=True)
            own = stack.enter_context(path.with_suffix(".new").open("ab", buffering=0))
            fcntl.flock(own, fcntl.LOCK_EX)
            own.write(" ".join(cpus).encode())
            path.with_suffix(".new").rename(path)
            stack.callback(path.unlink, missing_ok=True)
            rivals = [
                other for other in folder().glob("*.run") if other != path and _mark_if_rival(other, cpus)
            ]
            own.write(_MARK.encode() * bool(rivals))
        yield lambda: path.exists() and _MARK in path.read_text()


def _mark_if_rival(path: Path, cpus: set[str]) -> bool:
    with (
        contextlib.suppress(FileNotFoundError),
        os.fdopen(os.open(path, os.O_RDWR | os.O_APPEND), "r+") as other,
    ):
        try:
            fcntl.flock(other, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            if cpus & set(other.read().split()):
                other.write(_MARK)
                return True
        else:
            path.unlink()  # its run was killed
    return False
