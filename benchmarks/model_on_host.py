"""For `model.py`: the model against searches on this host, and what a modelled search costs."""

import re
import types
from pathlib import Path

import numpy as np
from common import graph, machine, modelled, searcher, side_by_side

from harness.engines.machine import Host
from harness.engines.model.team import ModelledTeam
from harness.running.model_error import seconds_of

EXAMPLE = Path(__file__).parents[1] / "docs" / "examples" / "on_the_team.py"
ALGORITHMS = ("openmp_style", "direction_optimizing", "xia_spinlock", "lusiani_lists", "acar_pdfs")
GRAPHS = (
    "uniform graph.vertices=500000",
    "kronecker graph.scale=18",
    "road graph.vertices=2000000",
    "good2 graph.vertices=400000",
)
COSTED_GRAPHS = {
    "acar_random_arity_8": 1_250_000,
    "acar_cube_grid": 3_375_000,
    "acar_par_chains_100": 4_000_000,
}
COSTED = {"serial_dfs": ("acar_pdfs", "cong_pdfs"), "serial_bfs": ("acar_pbfs", "openmp_style")}
_PASSES = 3


def in_plain_numba(source: str) -> str:
    source = re.sub(r"worker\.peek\((\w+), (\w+)\)", r"\1[\2]", source)
    source = re.sub(r"worker\.poke\((\w+), (.+), (\w+)\)", r"\1[\2] = \3", source)
    source = re.sub(
        r"for edge in worker\.edges\(graph, (.+)\):",
        r"for edge in range(graph.offsets[\1], graph.offsets[\1 + 1]):",
        source,
    )
    return source.replace("worker.follow(graph, edge)", "graph.targets[edge]")


def plain_ratio() -> float:
    seconds, shape = [], graph("graph=uniform", "graph.vertices=250000")
    for source in (in_plain_numba(EXAMPLE.read_text()), EXAMPLE.read_text()):
        module, team = types.ModuleType("example"), ModelledTeam(1, machine("xeon_e7_4870"))
        exec(source.replace("@prepared_algorithm", "# "), vars(module))
        module.my_parallel_bfs(shape, team).search(0)
        seconds.append(team.elapsed)
    return seconds[0] / seconds[1]


def nanoseconds_per_arc() -> tuple[list[float], list[float], list[float]]:
    """Modelled, measured, and measured again afterwards."""
    shapes = {name: graph(*f"graph={name}".split()) for name in GRAPHS}
    cases = [(name, algorithm, workers) for name in GRAPHS for algorithm in ALGORITHMS for workers in (1, 2)]

    def times(on: object) -> list[float]:
        return [
            1e9 * seconds_of(shapes[name], *rest, on) / len(shapes[name].targets) for name, *rest in cases
        ]

    def measure() -> list[float]:
        return np.median([times(Host()) for _ in range(_PASSES)], axis=0).tolist()

    measured, predicted, again = measure(), times(machine("calibrated")), measure()
    for case, *figures in zip(cases, predicted, measured, again, strict=True):
        print(
            "{:32}{:22}{}".format(*case),
            "ns an arc: modelled {:.1f}, measured {:.1f} and {:.1f}".format(*figures),
        )
    return predicted, measured, again


def costs() -> list[float]:
    found = []
    for name, vertices in COSTED_GRAPHS.items():
        shape = graph(f"graph={name}", f"graph.vertices={vertices}")
        for baseline, algorithms in COSTED.items():
            for algorithm in algorithms:
                serial = side_by_side({baseline: searcher(shape, baseline, 1)}, [0], 3)[baseline]
                outcome = modelled(shape, algorithm, 40, machine("xeon_e7_4870"))
                found.append(outcome.counters["wall_seconds"][0] / serial)
                print(f"{name:24}{algorithm:14} costs {found[-1]:.0f} times {baseline}", flush=True)
    return found
