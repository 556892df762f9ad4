"""A paragraph on the hardware and the software with which runs were made."""

import json
from typing import Any

from harness.analysis.arrangement import grouped
from harness.store.runs import Run
from harness.support.wording import counted, listed

_HOST_FACTS = ("cpu", "hardware", "cores", "memory_bytes", "platform")
_ARRANGEMENTS = {
    "compact": "pinned to neighbouring cores",
    "spread": "pinned to cores of all sockets in turn",
    "none": "not pinned",
}
_POLICIES = {
    "interleave": "interleaved over the sockets in use",
    "local": "placed by first touch",
    "system": "placed by the system",
}
_LIBRARIES = {"numba": "numba", "llvmlite": "llvmlite", "numpy": "NumPy"}


def paragraph(runs: list[Run]) -> str:
    hosts = grouped(runs, lambda run: json.dumps([run.provenance.get(fact) for fact in _HOST_FACTS]))
    sentences = [_host(own, len(hosts) > 1) for own in hosts.values()]
    sentences += _placements(runs)
    sentences += (_profile(run) for run in runs if run.timing == "modelled")
    sentences += map(_software, runs)
    sentences += (
        f"{run.algorithm} used {text.partition('; its files')[0]}."
        for run in runs
        if (text := run.provenance.get("dependency")) and not text.startswith("defined in Python")
    )
    sentences += (f"The MPI library was {mpi}." for run in runs if (mpi := run.provenance.get("mpi")))
    return " ".join(dict.fromkeys(sentences))


def _size(kib: float) -> str:
    return f"{kib / 1024:.4g} MiB" if kib >= 1024 else f"{kib:g} KiB"


def _host(runs: list[Run], is_one_of_several: bool) -> str:
    """An earlier release recorded less."""
    facts = runs[0].provenance
    parts: list[str] = []
    if hardware := facts.get("hardware"):
        threads = f" ({hardware['threads']:,} hardware threads)" * (hardware["threads"] > hardware["cores"])
        little = f", {hardware.get('little_cores')} of them little" * bool(hardware.get("little_cores"))
        parts += [
            counted(hardware["sockets"], "socket"),
            counted(hardware["cores"], "core") + threads + little,
        ]
        parts += [f"{hardware.get('nodes')} NUMA nodes"] * (hardware.get("nodes", 1) > 1)
        parts += (
            f"{_size(kib)} of L{level} cache for every {_sharers(cores)}"
            for level, kib, cores in hardware["caches"]
        )
    parts += [f"{facts['memory_bytes'] / 2**30:,.3g} GiB of memory"] if "memory_bytes" in facts else []
    subject = f"{len(runs):,} of the runs" if is_one_of_several else "The runs"
    is_measured = any(run.timing == "measured" for run in runs)
    subject = f"{subject} were measured" if is_measured else f"For {subject.lower()}, the simulator ran"
    text = f"{subject} on {facts.get('cpu', 'an unknown processor')}" + f", with {listed(parts)}" * bool(
        parts
    )
    text += f", under {facts['platform']}." if "platform" in facts else "."
    if "cores" in facts and facts["cores"] < (hardware or {}).get("threads", facts["cores"] + 1):
        text += f" They could use {counted(facts['cores'], 'hardware thread')}."
    return text


def _placements(runs: list[Run]) -> list[str]:
    placed = [each for run in runs if (each := run.provenance.get("placement"))]
    threads = dict.fromkeys(_ARRANGEMENTS[each["arrangement"]] for each in placed)
    sentences = [f"Workers were {', or '.join(threads)}."] * bool(placed)
    if any((run.provenance.get("hardware") or {}).get("nodes", 1) > 1 for run in runs) and placed:
        sentences.append(
            f"Pages were {', or '.join(dict.fromkeys(_POLICIES[each['memory']] for each in placed))}."
        )
    return sentences


def _sharers(cores: int) -> str:
    return "core" if cores == 1 else f"{cores} cores"


def _profile(run: Run) -> str:
    keys: dict[str, Any] = run.config["machine"]
    start = f"Times on {run.machine} are modelled, by a simulator of "
    if "cores_per_socket" not in keys:
        return start + "that machine."
    sockets = counted(-(-keys["cores"] // keys["cores_per_socket"]), "socket")
    parts = [f"{_size(keys['private_cache_kib'])} of private cache for every core"]
    if keys["shared_cache_kib"]:
        parts.append(
            f"{_size(keys['shared_cache_kib'])} of shared cache for every {_sharers(keys['cores_per_cache'])}"
        )
    scaled = f", scaled by {keys['cache_scale']:.3g}" * (keys["cache_scale"] != 1)
    return start + f"{counted(keys['cores'], 'core')} in {sockets}, with {listed(parts)}{scaled}."


def _software(run: Run) -> str:
    versions, llvm = run.provenance["versions"], run.provenance.get("llvm")
    libraries = [f"{name} {versions[key]}" for key, name in _LIBRARIES.items() if key in versions]
    commit = f" (commit {commit[:10]}{commit[40:]})" if (commit := run.provenance.get("commit")) else ""
    parts = [
        f"bfs-harness {versions.get('bfs-harness', '')}{commit}",
        f"Python {versions.get('python', '')}",
        *libraries,
    ]
    return f"The software was {listed(parts)}." + f" numba compiled the kernels with LLVM {llvm}." * bool(
        llvm
    )
