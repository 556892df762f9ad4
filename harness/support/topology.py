"""Which CPUs share a core, a cache and a socket, as Linux reports it."""

from pathlib import Path
from typing import Any, NamedTuple

CPUS = Path("/sys/devices/system/cpu")


class Place(NamedTuple):
    """A core and a last-level cache are named for their first CPU. What is not reported counts as 0."""

    is_second_thread: bool
    socket: int
    cache: int
    core: int


def place_of(cpu: int) -> Place:
    folder, caches = CPUS / f"cpu{cpu}" / "topology", _data_caches(cpu)
    core = _first_number(folder / "thread_siblings_list", cpu)
    cache = _first_number(caches[max(caches)] / "shared_cpu_list") if caches else 0
    return Place(core != cpu, _first_number(folder / "physical_package_id"), cache, core)


def cache_kib(cpu: int) -> dict[int, int]:
    """For each level that is reported."""
    return {
        level: kib for level, folder in _data_caches(cpu).items() if (kib := _first_number(folder / "size"))
    }


def hardware() -> dict[str, Any] | None:
    """Of the whole computer, whatever this process may use. A cache is its level, its KiB and its cores."""
    cpus = sorted(int(folder.name[3:]) for folder in CPUS.glob("cpu[0-9]*") if (folder / "topology").is_dir())
    if not cpus:
        return None
    cores = {cpu: _first_number(CPUS / f"cpu{cpu}/topology/thread_siblings_list", cpu) for cpu in cpus}
    sockets = {
        _first_number(CPUS / f"cpu{core}/topology/physical_package_id") for core in set(cores.values())
    }
    caches = [
        [level, kib, len({cores.get(cpu) for cpu in _numbers(folder / "shared_cpu_list")}) or 1]
        for level, folder in sorted(_data_caches(cpus[0]).items())
        if (kib := _first_number(folder / "size"))
    ]
    return {
        "sockets": len(sockets),
        "cores": len(set(cores.values())),
        "threads": len(cpus),
        "caches": caches,
    }


def _numbers(path: Path) -> list[int]:
    """Of a list such as 0-3,8."""
    ranges = (part.split("-") for part in text_of(path).strip().split(",") if part)
    return [number for ends in ranges for number in range(int(ends[0]), int(ends[-1]) + 1)]


def _data_caches(cpu: int) -> dict[int, Path]:
    folders = (CPUS / f"cpu{cpu}" / "cache").glob("index*")
    return {
        _first_number(each / "level"): each
        for each in folders
        if text_of(each / "type").strip() != "Instruction"
    }


def _first_number(path: Path, default: int = 0) -> int:
    digits = text_of(path).replace("-", ",").split(",")[0].strip().removesuffix("K")
    return int(digits) if digits.isdigit() else default


def text_of(path: Path) -> str:
    """Empty for a file that this system lacks."""
    try:
        return path.read_text()
    except OSError:
        return ""
