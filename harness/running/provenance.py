"""Where, when and with what a run was made."""

import functools
import importlib.metadata
import os
import platform
import subprocess
import sys
from pathlib import Path
from typing import Any

from llvmlite.binding import llvm_version_info

from harness.engines.interface import Engine
from harness.engines.machine import Host
from harness.store import reuse
from harness.support import host, topology

_PACKAGES = ("bfs-harness", "numba", "llvmlite", "numpy", "h5py", "hydra-core")
_hardware = functools.cache(topology.hardware)


def kind_of_host() -> dict[str, Any]:
    """What must be the same for a measured time to stand for a new one. The nodes of a cluster share it."""
    cpus = host.allowed_cpus()
    places, kinds = list(map(topology.place_of, cpus)), topology.kinds_of(topology.online_cpus() or cpus)
    levels = range(1, len(topology.Place._fields) + 1)
    return {
        "cpu": host.cpu_model(),
        "hardware": _hardware(),
        "allowed": [len({place[:level] for place in places}) for level in levels],
        "kinds": sorted(kinds.get(cpu, 0) for cpu in cpus),
        "cores": host.available_cores(),
        "usual_placement": Host().place(len(cpus))[::2],  # which a container or numactl changes
    }


def provenance(engine: Engine, command: list[str]) -> dict[str, Any]:
    return {
        "host": platform.node(),
        "cpu": host.cpu_model(),
        "affinity": host.allowed_cpus(),
        "versions": versions(),
        "started": reuse.now(),
        "command": command,
        "commit": _commit(),
        "platform": platform.platform(),
        "cores": host.available_cores(),
        "memory_bytes": host.memory_bytes(),
        "hardware": _hardware(),
        "llvm": ".".join(map(str, llvm_version_info)),
        "packages": _installed(),
        "load": os.getloadavg(),
        "mpi": engine.library(),
        "model": engine.model(),
    }


@functools.cache
def versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {
        name: importlib.metadata.version(name) for name in _PACKAGES
    }


@functools.cache
def _installed() -> dict[str, str]:
    """All distributions, from the names of their folders. Reading their metadata would take too long."""
    found = (
        folder.stem.partition("-")
        for entry in reversed(sys.path)
        for folder in Path(entry).glob("*.dist-info")
    )
    return dict(
        sorted(
            {name.lower().replace("_", "-").replace(".", "-"): version for name, _, version in found}.items()
        )
    )


@functools.cache
def _commit() -> str | None:
    """Of the project's own checkout. An installed copy has none."""
    checkout = Path(__file__).parents[2]
    if not (checkout / ".git").exists():
        return None
    command = ["git", "-C", str(checkout), "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True, timeout=10).stdout.strip()
    except (OSError, subprocess.SubprocessError):
        return None
