"""`tuned`'s targets other than its rivals, which `experiment=peers` has: workers, preparation, the floor."""

import pickle
import statistics
import time
import timeit

import numpy as np
from common import Targets, graph, searcher, side_by_side

import harness
from harness.config import catalogue
from harness.config.choices import named_algorithm
from harness.engines.model import probes
from harness.engines.threads.team import Team
from harness.running.roots import choose_roots
from harness.running.trials import Trials
from harness.support.arrays import aligned_zeros

LARGE_ARCS = 2**20


def bandwidth() -> float:
    """Bytes a second, read in order by both cores."""
    data = aligned_zeros(2**26)
    data.fill(1)
    return 1e9 / probes.nanoseconds(Team(2, pinned=True), probes.streamed_bytes, data, data.nbytes)


def bytes_that_must_move(shape: harness.Graph, root: int) -> int:
    """Every level once; and a target for each edge examined, and an offset for each vertex expanded."""
    trace = Trials(shape, named_algorithm("tuned"), 2, [root], traced=True).run().trace
    top_down = ~trace["bottom_up"].any(axis=1)
    return int(4 * shape.num_vertices + 4 * trace["edges"].sum() + 8 * trace["vertices"][top_down].sum())


def cold_call(shape: harness.Graph, root: int) -> float:
    fresh = pickle.loads(pickle.dumps(shape))
    start = time.perf_counter()
    harness.bfs(fresh, fresh.label_of(root))
    return time.perf_counter() - start


def report(targets: Targets, name: str, shape: harness.Graph, rate: float) -> None:
    roots = choose_roots(shape, None, None if shape.source == 0 else 4, 0)
    rivals = {f"tuned {size}": searcher(shape, "tuned", size) for size in (1, 2)}
    seconds = side_by_side(rivals, roots, 40 // len(roots))
    seconds |= side_by_side(
        {each: searcher(shape, each, 1) for each in ("serial_bfs", "scipy")}, roots, 4 // len(roots)
    )
    floor = statistics.median(bytes_that_must_move(shape, root) for root in roots) / rate
    print(f"{name}: {seconds['tuned 2'] * 1e3:.3f} ms, {seconds['tuned 2'] / floor:.1f} times the floor")
    targets.at_most("  two workers over one", seconds["tuned 2"] / seconds["tuned 1"], 1.05)
    tuned, team = named_algorithm("tuned"), Team(2)
    preparing = min(
        timeit.repeat(lambda: tuned.target.prepare(shape, team, **tuned.options), number=1, repeat=3)
    )
    targets.at_most("  preparation over serial_bfs", preparing / seconds["serial_bfs"], 2)
    if len(shape.targets) >= LARGE_ARCS:
        cold = statistics.median(cold_call(shape, root) for root in (roots * 3)[:3])
        targets.at_most("  a cold harness.bfs over SciPy's search", cold / seconds["scipy"], 1)


with Targets() as targets:
    tiny = harness.Graph.from_edges(np.arange(20), np.arange(1, 21))
    call = min(timeit.repeat(lambda: harness.bfs(tiny, 0), number=1000, repeat=5)) * 1e3
    targets.at_most("microseconds for a call on 21 vertices", call, 50)
    rate = bandwidth()
    print(f"bandwidth: {rate / 1e9:.0f} GB/s")
    for case in catalogue.entry("experiment", "peers")["cases"]:
        try:
            report(targets, " ".join(case[:2]), graph(*case), rate)
        except harness.InputError as error:
            print(f"left out: {error}")
