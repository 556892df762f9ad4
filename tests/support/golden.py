"""A few modelled searches whose results every computer must repeat.

`python tests/support/golden.py > tests/fixtures/golden.json` records them, after a change to the model.
"""

import json
import sys

import model_kernels
import numba
import numpy as np
from running import nanoseconds, outcome_of
from samples import generated

from harness.support.arrays import aligned_zeros

COMPILER = f"numba {numba.__version__} under Python 3.{sys.version_info.minor}"
SEARCHES = [
    ("serial_bfs", "kronecker graph.scale=12", "opteron_2350", 1),
    ("serial_bfs", "good1 graph.vertices=20000", "opteron_2350", 1),
    ("openmp_style", "kronecker graph.scale=12", "epyc_rome", 32),
    ("openmp_style", "road graph.vertices=20000", "graviton3", 8),
    ("acar_pdfs", "uniform graph.vertices=20000", "xeon_e7_4870", 40),
    ("xia_spinlock", "good1 graph.vertices=20000", "opteron_2350", 1),
    ("xia_spinlock", "uniform graph.vertices=20000", "xeon_5580", 8),
]


def results():
    found = {
        "a vectorised loop over a table": {
            "ns": nanoseconds(model_kernels.look_up, 1, 0, aligned_zeros(2**14))
        }
    }
    for algorithm, graph, machine, workers in SEARCHES:
        shape = generated(graph)
        outcome = outcome_of(algorithm, shape, workers, int(np.diff(shape.offsets).argmax()), machine)
        figures = {name: values for name, values in outcome.counters.items() if name != "wall_seconds"}
        figures["seconds"] = outcome.trials["seconds"]
        found[f"{algorithm}, {graph}, {workers} of {machine}"] = {
            name: float(f"{values.sum():.6g}") for name, values in figures.items()
        }
    return found


if __name__ == "__main__":
    print(json.dumps({"compiler": COMPILER, "results": results()}, indent=1))
