"""Linux's memory policy, which decides on which node a thread's new pages lie.

Threads and programs that it starts inherit the policy. libnuma is often not installed, so these are the bare
system calls.
"""

import contextlib
import ctypes
import errno
import os
import platform
import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Literal

from harness.support import topology

Policy = Literal["interleave", "local", "system"]

STATUS = Path("/proc/self/status")
_DEFAULT, _MODES = 0, {"interleave": 3, "local": 4}
_GET_AND_SET = {
    "x86_64": (239, 238),
    "aarch64": (236, 237),
    "riscv64": (236, 237),
    "ppc64le": (260, 261),
    "s390x": (269, 270),
}
_MOST_NODES, _WORD_BITS = 1024, 64
_Mask = ctypes.c_ulong * (_MOST_NODES // _WORD_BITS)


def has_several_nodes() -> bool:
    return len(topology.nodes_with_memory()) > 1


def allowed_nodes() -> list[int]:
    """Those with memory that this process's cpuset lets it use."""
    nodes = topology.nodes_with_memory()
    listed = re.search(r"Mems_allowed_list:\s*(\S+)", topology.text_of(STATUS))
    return [node for node in nodes if not listed or node in topology.listed_numbers(listed[1])] or nodes


def obstacle() -> str | None:
    """Why this process cannot set a policy, if it cannot."""
    try:
        _set(*_get())
    except OSError as error:
        advice = "; a container needs the capability SYS_NICE" * (error.errno == errno.EPERM)
        return f"the system does not let this process set a memory policy ({error.strerror}){advice}"
    return None


def is_inherited() -> bool:
    """Whether a program such as `numactl` has set one."""
    return _get()[0] != _DEFAULT


def adopt(policy: Policy, nodes: Iterable[int]) -> None:
    if policy != "system" and has_several_nodes():
        mask = _Mask()
        for node in nodes if policy == "interleave" else ():
            mask[node // _WORD_BITS] |= 1 << node % _WORD_BITS
        _set(_MODES[policy], mask)


@contextlib.contextmanager
def following(policy: Policy, nodes: Iterable[int]) -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        if policy != "system" and has_several_nodes():
            stack.callback(_set, *_get())
            adopt(policy, nodes)
        yield


def _get() -> tuple[int, Any]:
    mode, mask = ctypes.c_int(), _Mask()
    _call(0, ctypes.byref(mode), mask, ctypes.c_ulong(_MOST_NODES), None, ctypes.c_ulong(0))
    return mode.value, mask


def _set(mode: int, mask: Any) -> None:
    _call(1, ctypes.c_long(mode), mask, ctypes.c_ulong(_MOST_NODES + 1))  # Linux reads one bit fewer


def _call(which: int, *arguments: Any) -> None:
    if sys.platform != "linux" or platform.machine() not in _GET_AND_SET:
        raise OSError(errno.ENOSYS, os.strerror(errno.ENOSYS))
    number = ctypes.c_long(_GET_AND_SET[platform.machine()][which])
    if ctypes.CDLL(None, use_errno=True).syscall(number, *arguments):
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
