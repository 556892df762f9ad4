"""Prints the results of a threaded, a modelled and a Cell run. Given those from ARM, it compares them."""

import json
import platform
import sys
import tempfile
from pathlib import Path

import numpy as np

import harness
from harness.engines.threads import fork_join

RUNS = {
    "threaded": "algorithm=direction_optimizing workers=2",
    "modelled": "algorithm=openmp_style workers=8 machine=graviton3",
    "Cell": "algorithm=cell_subgraph workers=1 machine=cell_be",
}


def results_of(keys):
    with tempfile.TemporaryDirectory() as out:
        frame = harness.run(*keys.split(), "graph.scale=9", "roots=2", "repeats=1", f"out={out}")
    assert frame["valid"].all(), frame["message"].tolist()
    columns = ["root", "reached", "edges", "depth", *["seconds"] * (frame["timing"][0] == "modelled")]
    print(keys, frame[columns], sep="\n", file=sys.stderr, flush=True)
    return frame[columns].to_numpy().tolist()


def spins_with_isb():
    spin = fork_join.nanoseconds_a_spin
    spin(np.zeros(1, np.int64))
    return any(
        "aarch64.isb" in str(each.library._get_module_for_linking()) for each in spin.overloads.values()
    )


if __name__ == "__main__":
    results = {name: results_of(keys) for name, keys in RUNS.items()}
    if len(sys.argv) == 1:
        assert platform.machine() == "aarch64"
        assert spins_with_isb()
        print(json.dumps(results))
    else:
        theirs = json.loads(Path(sys.argv[1]).read_text())
        assert theirs == results, f"ARM gave {theirs}, and this computer {results}"
        print("ARM gives the same answers and the same modelled times")
