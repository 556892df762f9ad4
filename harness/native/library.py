"""A loaded library, and the structures of `bfs_harness.h` as ctypes sees them."""

import ctypes
import os
import sys
import threading
from ctypes import POINTER, c_char, c_char_p, c_double, c_int, c_int32, c_int64, c_void_p
from pathlib import Path
from typing import Any

from harness.native.building import Build
from harness.plugin.requirements import BrokenError
from harness.store.cache import file_digest

VERSION = 1
SKIPPED = 77
# What a C++ compiler calls bfs_search if it is not declared extern "C".
_MANGLED = "_Z10bfs_search{0}PK{0}PKiiiPi".format("x" if sys.platform == "darwin" else "l")


class Rows(ctypes.Structure):
    _fields_ = (("offsets", c_void_p), ("targets", c_void_p))


class Option(ctypes.Structure):
    _fields_ = (("name", c_char_p), ("text", c_char_p), ("integer", c_int64), ("real", c_double))


class Counter(ctypes.Structure):
    _fields_ = (("name", c_char * 56), ("value", c_int64))


Transpose = ctypes.CFUNCTYPE(c_int, POINTER(Rows))


class Run(ctypes.Structure):
    _fields_ = (
        ("vertices", c_int64),
        ("offsets", c_void_p),
        ("targets", c_void_p),
        ("directed", c_int32),
        ("workers", c_int32),
        ("levels", c_void_p),
        ("parents", c_void_p),
        ("state", c_void_p),
        ("transpose", Transpose),
        ("options", POINTER(Option)),
        ("option_count", c_int32),
        ("counter_count", c_int32),
        ("counters", Counter * 32),
        ("error", c_char * 256),
    )


class Library:
    """A function that it lacks is None."""

    def __init__(self, name: str, spelling: str) -> None:
        try:
            self.handle = ctypes.CDLL(spelling)
        except OSError as error:
            raise BrokenError(f"{name} cannot be loaded: {error}") from None
        # Research code keeps its state in globals, so it gets one call at a time. A release may come from
        # the garbage collector, in the middle of this thread's own call.
        self.turn = threading.RLock()
        os.register_at_fork(after_in_child=lambda: setattr(self, "turn", threading.RLock()))
        plain = (c_int64, c_void_p, c_void_p, c_int32, c_int, c_void_p)
        self.search = self._function("bfs_search", *plain) or self._function(_MANGLED, *plain)
        self.search_from = self._function("bfs_search_from", POINTER(Run), c_int32)
        self.prepare, self.collect, self.release = (
            self._function(f"bfs_{step}", POINTER(Run)) for step in ("prepare", "collect", "release")
        )
        if not self.search and not self.search_from:
            raise BrokenError(
                f"{name} exports neither bfs_search nor bfs_search_from; it must not be static, and in C++ "
                'it needs extern "C" or the very types that bfs_harness.h gives'
            )
        if hasattr(self.handle, "bfs_harness_version"):
            if (version := c_int32.in_dll(self.handle, "bfs_harness_version").value) > VERSION:
                raise BrokenError(f"{name} needs a newer bfs-harness, for version {version} of the header")
        elif self.search_from or self.prepare or self.collect or self.release:
            raise BrokenError(f"{name} has more steps than bfs_search, so it must include bfs_harness.h")

    def _function(self, name: str, *arguments: Any) -> Any:
        function = getattr(self.handle, name, None)
        if function is not None:
            function.argtypes = arguments
        return function


_loaded: dict[Build, Library] = {}


def loaded(name: str, build: Build) -> Library:
    """The system goes by a path's spelling, so a library that was built anew in place needs another."""
    if build not in _loaded:
        if build.digest and not file_digest(build.library).startswith(build.digest):
            raise BrokenError(f"{build.library} has changed since the command began")
        earlier = sum(other.library == build.library for other in _loaded)
        _loaded[build] = Library(name, _respelled(build.library, earlier))
    return _loaded[build]


def _respelled(path: Path, times: int) -> str:
    return f"{path.parent}{'/.' * times}/{path.name}"
