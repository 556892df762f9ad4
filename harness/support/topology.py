"""Which CPUs share a core, a cache and a socket, as Linux reports it."""

from pathlib import Path
from typing import NamedTuple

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
