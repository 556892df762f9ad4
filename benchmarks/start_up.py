"""From start to exit: the README's example with nothing compiled, and a small job once everything is."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

from common import Targets

EXAMPLE = "import harness; harness.bfs(harness.Graph.from_edges([0, 1, 2], [1, 2, 3]), root=0)"


def seconds_of(*arguments: str, **environment: str) -> float:
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, *arguments], check=True, capture_output=True, env=os.environ | environment
    )
    return time.perf_counter() - start


def seconds_of_job() -> float:
    with tempfile.TemporaryDirectory() as out:
        return seconds_of("-m", "harness", "run", "graph.scale=12", f"out={out}")


def first_over_second() -> float:
    with tempfile.TemporaryDirectory() as code:
        first, second = (seconds_of("-c", EXAMPLE, NUMBA_CACHE_DIR=code) for _ in range(2))
    return first / second


with Targets() as targets:
    seconds_of_job()
    median = statistics.median(seconds_of_job() for _ in range(5))
    targets.at_most("seconds for a second run of a small job", median, 3)
    ratio = statistics.median(first_over_second() for _ in range(5))
    targets.at_most("the example's first run over its second", ratio, 4)
