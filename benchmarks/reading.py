"""Text to Graph against `numpy.loadtxt`, which only parses. Usage: reading.py [EDGES ...]

Each reading is a process of its own, whose peak resident size is taken above that of a warmed-up one.
The best time counts: on a virtual machine, fresh pages can cost `loadtxt` more than its parsing does.
"""

import multiprocessing
import re
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from common import Targets

import harness
from harness.graph.formats.common import write_integers

EDGES_PER_VERTEX = 10
READERS = {
    "loadtxt": lambda path: np.loadtxt(path, dtype=np.int64),
    "directed": lambda path: harness.load_graph(path, directed=True),
    "undirected": lambda path: harness.load_graph(path, directed=False),
}


def write_edges(path: Path, edges: int) -> None:
    generator = np.random.default_rng(0)
    with path.open("wb") as stream:
        for start in range(0, edges, 10**6):
            ends = generator.integers(1, 1 + edges // EDGES_PER_VERTEX, (2, min(10**6, edges - start)))
            write_integers(stream, *ends)


def resident_bytes(field: str) -> int:
    return int(re.search(rf"{field}:\s*(\d+) kB", Path("/proc/self/status").read_text())[1]) * 1024


def measure(reader: str, small: Path, path: Path) -> tuple[float, int]:
    READERS[reader](small)
    idle = resident_bytes("VmRSS")
    start = time.perf_counter()
    READERS[reader](path)
    return time.perf_counter() - start, resident_bytes("VmHWM") - idle


def main() -> None:
    context = multiprocessing.get_context("spawn")
    with Targets() as targets, tempfile.TemporaryDirectory() as folder:
        small, path = Path(folder, "small.txt"), Path(folder, "edges.txt")
        write_edges(small, 1000)
        for edges in [int(float(text)) for text in sys.argv[1:]] or [10**7, 10**8]:
            write_edges(path, edges)
            results = {reader: [] for reader in READERS}
            for reader in [*READERS] * (5 if edges <= 10**7 else 3):
                with ProcessPoolExecutor(1, context) as process:
                    results[reader].append(process.submit(measure, reader, small, path).result())
            seconds = {reader: min(time for time, _ in runs) for reader, runs in results.items()}
            print(f"{edges:,} edges: " + ", ".join(f"{name} {time:.2f} s" for name, time in seconds.items()))
            for reader in ("directed", "undirected"):
                targets.at_most(f"  {reader}: time over loadtxt's", seconds[reader] / seconds["loadtxt"], 1.2)
                targets.at_most(
                    f"  {reader}: peak bytes an edge", max(peak for _, peak in results[reader]) / edges, 48
                )


if __name__ == "__main__":
    main()
