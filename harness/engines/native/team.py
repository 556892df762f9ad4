"""Gives a native library as many threads as the run has workers, on the cores that a Team would have."""

import contextlib
import ctypes
import os
import weakref
from collections.abc import Callable, Sequence
from typing import Any

from harness.engines.interface import BaseTeam

_Region = ctypes.CFUNCTYPE(None, ctypes.c_void_p)
_USERS_BINDING = ("OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY", "KMP_AFFINITY")


class NativeTeam(BaseTeam):
    """With `cpus`, it changes the whole process, which must be the run's own. It comes before the library.

    OpenMP's threads then get one each, unless the user has set a binding.
    """

    def __init__(self, size: int, cpus: Sequence[int]) -> None:
        super().__init__(size)
        self.close = weakref.finalize(self, lambda: None)
        self._cpus = () if os.environ.keys() & _USERS_BINDING else cpus
        if self._cpus:
            places = ",".join(f"{{{cpu}}}" for cpu in self._cpus)
            os.environ.update(OMP_PROC_BIND="close", OMP_PLACES=places)

    def caller_of(self, library: ctypes.CDLL) -> Callable[..., int]:
        """A function that calls one of the library's with the rest of its arguments."""
        if not hasattr(library, "omp_set_num_threads"):  # it does not link OpenMP
            return lambda function, *arguments: function(*arguments)
        set_threads, get_threads, size = library.omp_set_num_threads, library.omp_get_max_threads, self.size
        if self._cpus and not library.omp_get_proc_bind():
            self._pin(library)

        def call(function: Callable[..., int], *arguments: Any) -> int:
            before = get_threads()
            set_threads(size)
            status = function(*arguments)
            set_threads(before)
            return status

        return call

    def _pin(self, library: ctypes.CDLL) -> None:
        """For an OpenMP that was loaded before the fork, and so has read its settings already."""

        def pin_own_thread(_: object) -> None:
            with contextlib.suppress(OSError):
                os.sched_setaffinity(0, [self._cpus[library.omp_get_thread_num()]])

        library.GOMP_parallel(_Region(pin_own_thread), None, self.size, 0)  # LLVM's and Intel's have it too
