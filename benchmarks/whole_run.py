"""The default run on a cached Kronecker graph, as the user waits for it. Usage: whole_run.py [SCALE ...]"""

import os
import subprocess
import sys
import tempfile
import time

from common import Targets

import harness


def measure(scale: int) -> tuple[float, float, int]:
    """The command's seconds, those of one serial search within it, and the peak bytes of any process."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "harness", "run", f"graph.scale={scale}", f"out={folder}"]
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        peak = os.wait4(process.pid, 0)[2].ru_maxrss * 1024
        return time.perf_counter() - start, harness.load_results(folder)["baseline_seconds"].median(), peak


if __name__ == "__main__":
    with Targets() as targets:
        for scale in map(int, sys.argv[1:] or (19, 22)):
            measure(scale)  # generates and compiles
            whole, serial, peak = sorted(measure(scale) for _ in range(3))[1]
            print(
                f"scale {scale}: {whole:.1f} s and {peak / 2**20:,.0f} MiB; one serial search {serial:.3f} s"
            )
        targets.at_most(f"the run at scale {scale}, in serial searches", whole / serial, 20)
