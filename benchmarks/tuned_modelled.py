"""`tuned` on ever more modelled workers, and against two rivals on all cores. Its argument is the scale."""

import sys

import numpy as np
from common import Targets, graph, machine

from harness.config.choices import named_algorithm
from harness.running.roots import choose_roots
from harness.running.trials import Trials

SCALE = int(sys.argv[1]) if sys.argv[1:] else 21
CASES = [
    ("graph=kronecker", f"graph.scale={SCALE}"),
    ("graph=uniform", f"graph.vertices={2**SCALE}"),
    ("graph=road", f"graph.vertices={2 ** (SCALE - 1)}"),
]
# The last is all hardware threads, and the one before it all cores.
WORKERS = {"epyc_milan": (1, 8, 16, 32, 64, 128), "xeon_ice_lake": (1, 9, 18, 36, 72, 144)}


def seconds(case: tuple[str, ...], profile: str, algorithm: str, workers: int) -> float:
    shape = graph(*case)
    roots = choose_roots(shape, None, 1, 0)
    outcome = Trials(shape, named_algorithm(algorithm), workers, roots, machine=machine(profile)).run()
    assert outcome.status == "ok", outcome.message
    return float(outcome.trials["seconds"].sum())


with Targets("modelled") as targets:
    for case in CASES:
        for profile, sizes in WORKERS.items():
            times = np.array([seconds(case, profile, "tuned", size) for size in sizes])
            print(*case, profile, "ms on", sizes, "workers:", (1e3 * times).round(3))
            targets.at_most(
                "  most slowdown from more workers", max(times / np.minimum.accumulate(times)), 1.1
            )
            for rival in ("direction_optimizing", "ligra"):
                lead = seconds(case, profile, rival, sizes[-2]) / times[-2]
                targets.at_least(f"  {rival} over tuned, on all cores", lead, 1.5)
