"""What a fork needs when native code is around."""

import contextlib
import ctypes
import os
import re
import signal
import sys
from pathlib import Path

from harness.support.topology import text_of

_PAUSE_SOFT = 1  # omp_pause_soft

_PR_SET_PDEATHSIG = 1


def end_openmp_threads() -> None:
    """Before a fork. GNU's OpenMP would wait for ever in the child, for threads that stayed behind."""
    for path in set(re.findall(r"/.*/libgomp[^/\s]*$", text_of(Path("/proc/self/maps")), re.MULTILINE)):
        with contextlib.suppress(OSError, AttributeError):  # it is older than OpenMP 5
            ctypes.CDLL(path, os.RTLD_NOLOAD).omp_pause_resource_all(_PAUSE_SOFT)


def flush_c_streams() -> None:
    """Before a child is killed, which would lose what `printf` still holds."""
    ctypes.CDLL(None).fflush(None)


def die_with_parent() -> None:
    """However the parent ends. Only Linux can promise that."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
