"""`tuned` on 32 modelled cores, against one. Its argument is the file of Florida's roads, if there is one."""

import sys

from common import Targets, graph, machine

from harness.config.choices import named_algorithm
from harness.running.roots import choose_roots
from harness.running.trials import Trials

CASES = [
    (12, "graph=kronecker", "graph.scale=22"),
    (12, "graph=uniform", "graph.vertices=4194304"),
    *((2, "graph=file", f"graph.path={path}", "graph.directed=false") for path in sys.argv[1:]),
]

with Targets("modelled") as targets:
    for target, *case in CASES:
        shape = graph(*case)
        roots = choose_roots(shape, None, 3, 0)
        for profile in ("epyc_rome", "xeon_ice_lake"):
            one, all_cores = (
                Trials(shape, named_algorithm("tuned"), workers, roots, machine=machine(profile)).run()
                for workers in (1, 32)
            )
            assert one.status == all_cores.status == "ok"
            speed_up = one.trials["seconds"].sum() / all_cores.trials["seconds"].sum()
            targets.at_least(f"speed-up on {shape.origin.name}, {profile}", speed_up, target)
