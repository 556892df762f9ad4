"""What this computer lets the process use."""

import contextlib
import ctypes
import math
import os
import platform
import resource
from collections.abc import Collection, Iterator
from pathlib import Path

from harness.support.errors import InputError
from harness.support.topology import text_of

CGROUP_ROOT = Path("/sys/fs/cgroup")
CGROUP_MEMBERSHIP = Path("/proc/self/cgroup")
CPU_INFO = Path("/proc/cpuinfo")


def allowed_cpus() -> list[int]:
    """The CPUs that this thread may run on."""
    if not hasattr(os, "sched_getaffinity"):
        return list(range(os.cpu_count() or 1))
    return sorted(os.sched_getaffinity(0))


def can_pin() -> bool:
    try:
        os.sched_setaffinity(0, os.sched_getaffinity(0))
    except (AttributeError, OSError):
        return False
    return True


def current_cpu() -> int:
    """The one that this thread is running on, or -1 if the system does not say."""
    return int(ctypes.CDLL(None).sched_getcpu()) if hasattr(os, "sched_getaffinity") else -1


@contextlib.contextmanager
def confined_to(cpus: Collection[int]) -> Iterator[None]:
    """Keeps this thread on `cpus`, if there are any, within the block. New threads would inherit them."""
    if not cpus:
        yield
        return
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, cpus)
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def cpu_quota() -> float:
    """How many CPUs' time the cgroups allow."""
    limits = [math.inf]
    for folder in _cgroups("cpu"):
        quota = _words(folder / "cpu.max") or (
            _words(folder / "cpu.cfs_quota_us") + _words(folder / "cpu.cfs_period_us")
        )
        if len(quota) == 2 and quota[0].isdigit():
            limits.append(int(quota[0]) / int(quota[1]))
    return min(limits)


def available_cores() -> int:
    """How many threads can run at once, given the affinity mask and the cgroups' quotas."""
    return math.ceil(min(len(allowed_cpus()), cpu_quota()))


def memory_bytes() -> int:
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    limits += [
        limit for limit in resource.getrlimit(resource.RLIMIT_AS)[:1] if limit != resource.RLIM_INFINITY
    ]
    for folder in _cgroups("memory"):
        words = _words(folder / "memory.max") + _words(folder / "memory.limit_in_bytes")
        limits += [int(word) for word in words if word.isdigit()]
    return min(limits)


def require_memory(needed: float, purpose: str) -> None:
    # Looking the limit up takes longer than a small job does.
    if needed > 2**26 and needed > (limit := memory_bytes()):
        raise InputError(
            f"{purpose} needs about {needed / 2**30:,.1f} GiB of memory, "
            f"and this machine has {limit / 2**30:,.1f} GiB"
        )


def cpu_model() -> str:
    """An ARM processor has no name, only the numbers of its maker and its kinds of core."""
    facts: dict[str, dict[str, None]] = {}
    for name, _, value in (line.partition(":") for line in text_of(CPU_INFO).splitlines()):
        facts.setdefault(name.strip(), {})[value.strip()] = None
    if "CPU part" in facts:
        maker, parts = (" and ".join(facts.get(name, ())) for name in ("CPU implementer", "CPU part"))
        return f"ARM part {parts} by implementer {maker}"
    names = facts.get("model name") or facts.get("cpu")
    return next(iter(names)) if names else platform.processor() or platform.machine()


def cpu_features() -> str:
    """Those of its instruction set."""
    lines = text_of(CPU_INFO).splitlines()
    return next((line for line in lines if line.startswith(("flags", "Features"))), platform.machine())


def _cgroups(controller: str) -> Iterator[Path]:
    """The process's cgroup and its ancestors, any of which may set a limit, in version 1 or 2."""
    for line in text_of(CGROUP_MEMBERSHIP).splitlines():
        _, controllers, name = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            group = Path(name.lstrip("/"))
            yield from (CGROUP_ROOT / controllers / folder for folder in (group, *group.parents))


def _words(path: Path) -> list[str]:
    return text_of(path).split()
