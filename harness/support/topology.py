"""Which CPUs share a core, a cache, a memory node and a socket, and which are slower, as Linux reports it."""

import functools
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

DEVICES = Path("/sys/devices")
# Cores of one kind differ a little too, since the best of them may turbo higher.
_SAME_KIND = 0.85


class Place(NamedTuple):
    """A core and a last-level cache are named for their first CPU. What is not reported counts as 0."""

    socket: int
    node: int
    cache: int
    core: int


def folder_of(cpu: int) -> Path:
    return DEVICES / f"system/cpu/cpu{cpu}"


def online_cpus() -> list[int]:
    folders = (DEVICES / "system/cpu").glob("cpu[0-9]*")
    offline = numbers_in(DEVICES / "system/cpu/offline")
    cpus = (int(folder.name[3:]) for folder in folders if (folder / "topology").is_dir())
    return sorted(cpu for cpu in cpus if cpu not in offline)


def place_of(cpu: int) -> Place:
    return _place_in(folder_of(cpu), cpu)


@functools.cache
def _place_in(folder: Path, cpu: int) -> Place:
    caches = _data_caches(folder)
    return Place(
        _first_number(folder / "topology/physical_package_id"),
        _node_of(folder, cpu),
        min(_sharers(caches[max(caches)]) if caches else [], default=0),
        min(with_siblings([cpu])),
    )


def _node_of(folder: Path, cpu: int) -> int:
    """An old kernel has no link from a CPU to its node."""
    nodes = list(folder.glob("node[0-9]*")) or [
        each
        for each in (DEVICES / "system/node").glob("node[0-9]*")
        if cpu in _cpus_in(each, "cpulist", "cpumap")
    ]
    return min((int(each.name[4:]) for each in nodes), default=0)


def _cpus_in(folder: Path, listed: str, masked: str) -> list[int]:
    """An old kernel has only the mask."""
    if cpus := numbers_in(folder / listed):
        return cpus
    mask = int(text_of(folder / masked).strip().replace(",", "") or "0", 16)
    return [cpu for cpu in range(mask.bit_length()) if mask >> cpu & 1]


def _sharers(cache: Path) -> list[int]:
    return _cpus_in(cache, "shared_cpu_list", "shared_cpu_map")


def with_siblings(cpus: Iterable[int]) -> set[int]:
    """All hardware threads of their cores."""
    names = ("thread_siblings_list", "thread_siblings")
    lists = ([cpu, *_cpus_in(folder_of(cpu) / "topology", *names)] for cpu in cpus)
    return {cpu for siblings in lists for cpu in siblings}


def kinds_of(cpus: Iterable[int]) -> dict[int, int]:
    """0 for the biggest cores among them, 1 for the next kind, and so on."""
    efficient = numbers_in(DEVICES / "cpu_atom/cpus")  # Intel's, whose capacity Linux may report as full
    strengths, kinds, leaders = {cpu: [int(cpu not in efficient)] for cpu in cpus}, {}, list[list[int]]()
    for name in ("cpu_capacity", "cpufreq/cpuinfo_max_freq"):
        values = [_first_number(folder_of(cpu) / name) for cpu in strengths]
        for own, value in zip(strengths.values(), values, strict=True):
            own.append(value if all(values) else 0)  # a core that does not say is not a slow one
    for cpu in sorted(strengths, key=strengths.__getitem__, reverse=True):
        own = strengths[cpu]
        if not leaders or any(its < _SAME_KIND * best for its, best in zip(own, leaders[-1], strict=True)):
            leaders.append(own)
        kinds[cpu] = len(leaders) - 1
    return kinds


def nodes_with_memory() -> list[int]:
    folder = DEVICES / "system/node"
    return numbers_in(folder / "has_memory") or numbers_in(folder / "online") or [0]


def cache_kib(cpu: int) -> dict[int, int]:
    """For each level that is reported."""
    caches = _data_caches(folder_of(cpu))
    return {level: kib for level, folder in caches.items() if (kib := _first_number(folder / "size"))}


def hardware() -> dict[str, Any] | None:
    """Of the whole computer, whatever this process may use. A cache is its level, its KiB and its cores."""
    if not (places := {cpu: place_of(cpu) for cpu in online_cpus()}):
        return None
    kinds = kinds_of(places)
    caches = [
        [level, kib, len({places[cpu].core for cpu in places.keys() & _sharers(folder)})]
        for level, folder in sorted(_data_caches(folder_of(min(places, key=kinds.__getitem__))).items())
        if (kib := _first_number(folder / "size"))
    ]
    return {
        "sockets": len({place.socket for place in places.values()}),
        "nodes": len({place.node for place in places.values()}),
        "cores": len({place.core for place in places.values()}),
        "little_cores": len({place.core for cpu, place in places.items() if kinds[cpu]}),
        "threads": len(places),
        "caches": [[level, kib, cores or 1] for level, kib, cores in caches],
    }


def numbers_in(path: Path) -> list[int]:
    return listed_numbers(text_of(path))


def listed_numbers(text: str) -> list[int]:
    """Of a list such as 0-3,8."""
    ranges = (part.split("-") for part in text.strip().split(",") if part[:1].isdigit())
    return [number for ends in ranges for number in range(int(ends[0]), int(ends[-1]) + 1)]


def _data_caches(cpu_folder: Path) -> dict[int, Path]:
    return {
        _first_number(each / "level"): each
        for each in (cpu_folder / "cache").glob("index*")
        if text_of(each / "type").strip() != "Instruction"
    }


def _first_number(path: Path) -> int:
    digits = text_of(path).replace("-", ",").split(",")[0].strip().removesuffix("K")
    return int(digits) if digits.isdigit() else 0


def text_of(path: Path) -> str:
    """Empty for a file that this system lacks. Some kernels end one with a NUL."""
    try:
        return path.read_text(errors="replace").rstrip("\0")
    except OSError:
        return ""
