"""Lets runs on this host, from any sweep or launcher of this user, avoid each other's cores, or notice them.

A run holds a lock on a file that lists its CPUs. It reads the others' files after making its own, so of two
runs that overlap at least one sees the other, and marks both.
"""

import contextlib
import fcntl
import os
import platform
import tempfile
import uuid
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TextIO

from harness.support import topology

_MARK = " shared"


def folder() -> Path:
    return Path(tempfile.gettempdir(), f"bfs-harness-{os.getuid()}-{platform.node()}")


@contextlib.contextmanager
def turn() -> Iterator[None]:
    """For choosing CPUs and having them `watched`, so that two runs do not choose the same at once."""
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError):
            folder().mkdir(mode=0o700, exist_ok=True)
            fcntl.flock(stack.enter_context((folder() / "turn").open("ab")), fcntl.LOCK_EX)
        yield


def taken() -> set[int]:
    with contextlib.suppress(OSError):
        return {cpu for _, _, cpus in _running() for cpu in cpus}
    return set()


@contextlib.contextmanager
def watched(cpus: Iterable[int]) -> Iterator[Callable[[], bool]]:
    """Yields a function that tells whether their cores have been shared so far."""
    cores, path = topology.with_siblings(set(cpus)), folder() / f"{uuid.uuid4().hex}.run"
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError):  # a run is worth more than its flag
            folder().mkdir(mode=0o700, exist_ok=True)
            own = stack.enter_context(path.with_suffix(".new").open("ab", buffering=0))
            fcntl.flock(own, fcntl.LOCK_EX)
            own.write(" ".join(map(str, cores)).encode())
            path.with_suffix(".new").rename(path)
            stack.callback(path.unlink, missing_ok=True)
            for other, file, theirs in _running():
                if other != path and cores & theirs:
                    file.write(_MARK)
                    own.write(_MARK.encode())
        yield lambda: path.exists() and _MARK in path.read_text()


def _running() -> Iterator[tuple[Path, TextIO, set[int]]]:
    for path in folder().glob("*.run"):
        with (
            contextlib.suppress(FileNotFoundError),
            os.fdopen(os.open(path, os.O_RDWR | os.O_APPEND), "r+") as file,
        ):
            try:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
            except BlockingIOError:
                yield path, file, {int(word) for word in file.read().split() if word.isdigit()}
            else:
                path.unlink()  # its run was killed
