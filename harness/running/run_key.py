"""The key of a run: a digest of everything on which its result depends."""

import functools
import hashlib
import json
from pathlib import Path
from typing import Any, NamedTuple

from harness.config.jobs import NOT_OF_RESULT, Job
from harness.graph.graph import Graph
from harness.running.provenance import kind_of_host, versions
from harness.support.host import allowed_cpus
from harness.support.jit import fingerprint, own_sources

_PACKAGES_THAT_RUN = (
    "support/jit",
    "kernel",
    "engines",
    "plugin",
    "native",
    "validation",
    "config",
    "running",
)


class Code(NamedTuple):
    """The source that makes a run."""

    plugin: str  # a digest, which covers what the plugin imports
    harness: str
    files: dict[Path, str]  # the plugin's, each with its own digest


def code_of(module: str) -> Code:
    return Code(fingerprint(module)[:16], _core_digest()[:16], own_sources(module))


def key_of(job: Job, graph: Graph, code: Code) -> str:
    config = {name: value for name, value in job.config.items() if name not in NOT_OF_RESULT}
    config["counts_every_root"] = job.settings.summary == "graph500"  # the stored run decides its figures
    software = (code.plugin, code.harness, job.dependency, versions())
    host = _kind_of_host(*allowed_cpus()) if job.machine.target.timing == "measured" else None
    identity = json.dumps([config, graph.checksum, software, host], sort_keys=True)
    return hashlib.sha256(identity.encode()).hexdigest()[:20]


@functools.cache
def _kind_of_host(*cpus: int) -> dict[str, Any]:
    """Finding it out takes a thousand files on a large machine."""
    return kind_of_host()


@functools.cache
def _core_digest() -> str:
    """The validator, the model and the emulator decide a result too, though no plugin imports them."""
    core = Path(__file__).parents[1]
    files = sorted(file for package in _PACKAGES_THAT_RUN for file in (core / package).rglob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()
