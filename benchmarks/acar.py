"""Acar et al.'s searches on one worker against their serial baselines, and PDFS on two against one."""

import sys

from common import Targets, graph, searcher, side_by_side

from harness.config import catalogue

EDGES = 10**7
BASELINES = {"acar_pdfs": "serial_dfs", "acar_pbfs": "serial_bfs"}
EDGES_PER_VERTEX = {"square_grid": 2, "cube_grid": 3, "phases_50_d_5": 4.9, "phases_10_d_2_one": 2.7}
EDGES_PER_VERTEX |= {f"random_arity_{arity}": arity for arity in (3, 8, 100)}
EDGES_PER_VERTEX |= {"complete_bin_tree": 0.5}  # rounds down to 2^24 - 1 vertices


def one_worker_against_serial(targets: Targets) -> None:
    for name in sys.argv[1:] or [
        name
        for name in catalogue.names("graph")
        if name.startswith("acar_") and name not in ("acar_friendster", "acar_twitter")
    ]:
        vertices = int(EDGES / EDGES_PER_VERTEX.get(name.removeprefix("acar_"), 1))
        row = graph(f"graph={name}", f"graph.vertices={vertices}")
        for algorithm, baseline in BASELINES.items():
            seconds = side_by_side({each: searcher(row, each, 1) for each in (algorithm, baseline)}, [0], 3)
            targets.at_most(
                f"{name}: {algorithm} over {baseline}", seconds[algorithm] / seconds[baseline], 1.8
            )


def speedup_on_two_workers(*overrides: str) -> float:
    shape = graph(*overrides, f"graph.vertices={EDGES}")
    seconds = side_by_side({str(size): searcher(shape, "acar_pdfs", size) for size in (1, 2)}, [0], 7)
    return seconds["1"] / seconds["2"]


with Targets() as targets:
    chains = speedup_on_two_workers("graph=parallel_chains", "graph.chains=2", "graph.shuffle=true")
    targets.at_least("two shuffled chains: acar_pdfs on 1 worker over 2", chains, 1.4)
    for shuffle in ("false", "true"):
        comb = speedup_on_two_workers("graph=comb", f"graph.shuffle={shuffle}")
        targets.at_most(f"comb, shuffle={shuffle}: acar_pdfs on 2 workers over 1", 1 / comb, 1.3)
    one_worker_against_serial(targets)
