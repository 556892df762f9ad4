"""The user's own `bfs` of the GAP Benchmark Suite, with GAP's clock and verifier.

Every search is a process that loads the graph and searches twice. The second, warm search counts.
"""

import os
import re
import struct
import subprocess
import tempfile
from pathlib import Path
from typing import IO

from harness import Graph
from harness.plugin import Answer, Prepared, Team, incoming, outgoing, prepared_algorithm
from harness.plugin.external import CheckedElsewhere, Executable

_BINARY = Executable("binary", "BFS_HARNESS_GAP", "your build of the GAP Benchmark Suite's bfs")
_CLOCK_RESOLUTION = 1e-5  # it prints five decimals


@prepared_algorithm(answers="levels", engine="own", needs=_BINARY)
def gap(graph: Graph, team: Team, *, binary: str | None = None, parents: bool = False) -> Prepared:
    stored = tempfile.TemporaryFile()  # noqa: SIM115 (without a name, so that no kill can leave it behind)
    _serialise(graph, stored)
    stored.flush()
    # Without places, OpenMP would fill both threads of a core before it takes the next core.
    binding = {"OMP_PROC_BIND": "close", "OMP_PLACES": ",".join(f"{{{cpu}}}" for cpu in team.cpus)}
    variables = (binding if team.cpus else {}) | dict(os.environ) | {"OMP_NUM_THREADS": str(team.size)}

    def search(root: int) -> Answer:
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "graph.sg")).symlink_to(
                f"/dev/fd/{stored.fileno()}"
            )  # GAP goes by the suffix
            stored.seek(0)
            command = [
                _BINARY.path(binary),
                "-f",
                str(path),
                "-r",
                str(root),
                "-n",
                "2",
                "-a",
                "-v",
            ]
            done = subprocess.run(
                command, env=variables, pass_fds=[stored.fileno()], capture_output=True, text=True
            )
        times, verdicts, sizes = (
            re.findall(pattern, done.stdout)
            for pattern in (r"Trial Time:\s*(\S+)", r"Verification:\s*(\w+)", r"Tree has (\d+) nodes")
        )
        if done.returncode or not (times and verdicts and sizes):
            last_words = (done.stderr.strip() or done.stdout.strip()).rpartition("\n")[2]
            raise RuntimeError(
                f"{command[0]} gave status {done.returncode} and no verified time: {last_words}"
            )
        team.elapsed = max(float(times[-1]), _CLOCK_RESOLUTION / 2)
        return Answer(CheckedElsewhere("GAP's verifier", set(verdicts) == {"PASS"}, int(sizes[-1])))

    return Prepared(search)


def _serialise(graph: Graph, stream: IO[bytes]) -> None:
    """GAP's `.sg`, in this host's byte order. A directed graph is followed by its transpose."""
    stream.write(struct.pack("=?qq", graph.directed, len(graph.targets), graph.num_vertices))
    for array in (*outgoing(graph), *(incoming(graph) if graph.directed else ())):
        stream.write(array.data)
