"""`tuned`'s targets other than its rivals, on the graphs of `experiment=peers`. It takes `graph_folder=`."""

import statistics
import sys
import time
import timeit

import numpy as np
from common import Targets, graph, roots_by_reach, searcher, side_by_side

import harness
from harness.config.choices import named_algorithm
from harness.config.plan import plan
from harness.engines.threads.team import Team
from harness.store.cache import cached_graph

NOISE = 1.1
PARTS = {
    "small world": "graph=kronecker graph.scale=18",
    "strip": "graph=grid graph.sides=[20000,20]",
    "band": "graph=uniform graph.vertices=300000 graph.degree=12 graph.band=40",
    "lattice": "graph=grid graph.dimensions=3 graph.vertices=300000",
    "roads": "graph=road graph.vertices=300000",
    "chain": "graph=chain graph.vertices=400000",
    "tree": "graph=trees graph.vertices=400000",
    "wide trees": "graph=trees graph.vertices=400000 graph.arities=[50000]",
    "layers": "graph=phases graph.vertices=400000 graph.layers=20",
    "parallel chains": "graph=parallel_chains graph.vertices=400000 graph.chains=300",
}


def against_serial(targets: Targets, shape: harness.Graph, roots: list[int], kind: str) -> float:
    """Returns the serial search's seconds."""
    searches = {f"tuned on {size}": searcher(shape, "tuned", size) for size in (1, 2)}
    repeated = [root for root in roots for _ in range(9)]  # so that most searches find the lists in the cache
    seconds = side_by_side(searches | {"serial": searcher(shape, "serial_bfs", 1)}, repeated, 1)
    for name in searches:
        targets.at_most(f"  {name} over serial_bfs, {kind}", seconds[name] / seconds["serial"], NOISE)
    return seconds["serial"]


def from_python(targets: Targets, shape: harness.Graph, root: int) -> None:
    ratios, label = [], shape.label_of(root)
    harness.bfs(shape, label, once=False)
    for _ in range(21):
        start = time.perf_counter()
        found = harness.bfs(shape, label)
        ratios.append((time.perf_counter() - start) / found.seconds)
    targets.at_most("  a later harness.bfs over the search inside it", statistics.median(ratios), 1.1)


def report(targets: Targets, shape: harness.Graph) -> None:
    wide, narrow = roots_by_reach(shape)
    serial_seconds = against_serial(targets, shape, wide, "far-reaching roots")
    if narrow:
        against_serial(targets, shape, narrow, "roots that reach little")
    tuned, team = named_algorithm("tuned"), Team(2)
    preparing = timeit.repeat(
        lambda: tuned.target.prepare(shape, team, **tuned.options), shape.prepared.clear, number=1, repeat=3
    )
    targets.at_most("  preparation over serial_bfs", statistics.median(preparing) / serial_seconds, 10)
    from_python(targets, shape, wide[0])


def mixed_graph() -> tuple[harness.Graph, dict[str, int]]:
    """Unlike parts side by side, and a root in each."""
    ends, roots, vertices = [], {}, 0
    for name, case in PARTS.items():
        part = graph(*case.split())
        roots[name] = vertices + roots_by_reach(part)[0][0]
        ends.append(
            vertices + np.array([np.arange(part.num_vertices).repeat(np.diff(part.offsets)), part.targets])
        )
        vertices += part.num_vertices
    return harness.Graph.from_edges(*np.hstack(ends), num_vertices=vertices), roots


with Targets() as targets:
    mixture, roots = mixed_graph()
    for name, root in roots.items():
        against_serial(targets, mixture, [root], f"the {name} of a mixed graph")
    tiny = harness.Graph.from_edges(np.arange(20), np.arange(1, 21))
    call = min(timeit.repeat(lambda: harness.bfs(tiny, 0), number=1000, repeat=5)) * 1e3
    targets.at_most("microseconds for a call on 21 vertices", call, 50)
    for job in plan(["experiment=peers", "algorithm=tuned", "workers=2", *sys.argv[1:]], False, print):
        shape = cached_graph(job.graph.target, job.graph.options, print)
        print(f"{shape.origin.name}: {shape!r}")
        report(targets, shape)
