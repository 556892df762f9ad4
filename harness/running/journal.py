"""Keeps each trial outside its process as soon as it is valid, so that no timeout or crash loses it."""

import contextlib
import os
import tempfile
from collections.abc import Callable, Iterator, Mapping
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from harness.store.runs import Table

_TRIAL = {"root": "i8", "seconds": "f8", "edges": "i8", "reached": "i8", "depth": "i8", "valid": "?"}
_RECORD = np.dtype([("number", "i8"), ("prepare_seconds", "f8"), *_TRIAL.items()])


class Journal(NamedTuple):
    """One process's part of a file. A record is appended by one write, so another's cannot split it."""

    descriptor: int
    number: int

    def add(self, row: Mapping[str, Any], prepare_seconds: float) -> None:
        record = np.array((self.number, prepare_seconds, *(row[name] for name in _TRIAL)), _RECORD)
        with contextlib.suppress(OSError):  # the run can do without it
            os.write(self.descriptor, record.tobytes())

    def read(self) -> tuple[Table, float] | None:
        """The trials and the seconds of preparation, if there is a trial."""
        content = os.pread(self.descriptor, os.fstat(self.descriptor).st_size, 0)
        records = np.frombuffer(content, _RECORD, len(content) // _RECORD.itemsize)
        if not len(own := records[records["number"] == self.number]):
            return None
        return {name: own[name].copy() for name in _TRIAL}, float(own["prepare_seconds"][0])


@contextlib.contextmanager
def journals() -> Iterator[Callable[[], Journal]]:
    """Yields a function that gives a new one."""
    numbers = count()
    with tempfile.TemporaryFile("a+b") as file:
        yield lambda: Journal(file.fileno(), next(numbers))
