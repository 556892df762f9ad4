"""For `model.py`: the model against speed-ups that others measured. A series pairs ours with theirs."""

import multiprocessing
from collections import defaultdict
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

from common import graph, machine, modelled_seconds, published

from harness.support import host

Series = dict[str, list[tuple[float, float]]]

# Seconds of PBBS's top-down search, with interleaved pages: medians of the three runs in
# bench/_results/results_pbfs_new.txt of deepsea-inria/pbbs-pctl at 44dcdfa. That its host is xeon_e7_4870,
# and which of our graphs each name means, are inferences.
PBBS_WORKERS = (1, 10, 20, 30, 39, 40)
PBBS_SECONDS = {
    "3Dgrid_J_10000000": (3.213, 0.458, 0.313, 0.279, 0.267, 0.26),
    "paths_100_phases_1_large": (14.287, 47.243, 60.877, 64.812, 64.006, 67.932),
    "phased_524288_single_large": (24.5, 2.419, 1.477, 1.232, 1.3, 1.19),
    "phased_low_50_large": (18.048, 1.699, 0.911, 0.679, 0.587, 0.595),
}
# The vertices of each, and a smaller graph with levels as wide. The grid's are narrower.
PBBS_GRAPHS = {
    "3Dgrid_J_10000000": (10**7, "grid dimensions=3 wrap=true shuffle=true vertices=1000000"),
    "paths_100_phases_1_large": (50_000_002, "acar_par_chains_100 vertices=500002"),
    "phased_524288_single_large": (200_000_000, "acar_trees_524k vertices=10000000"),
    "phased_low_50_large": (40_000_001, "acar_phases_50_d_5 vertices=4000001 layers=5"),
}

# Acar et al.'s graphs have a tenth of the vertices. Grids and narrow chains keep the width of their levels,
# which decides those rows. Those that are still wide at a tenth keep their depth.
ACAR_SCALED = {
    "acar_square_grid": "vertices=49999041 levels=1400",
    "acar_cube_grid": "vertices=33076161 levels=96",
    "acar_chain": "vertices=100000",
    **{f"acar_par_chains_{count}": "vertices=500002" for count in (8, 20, 100)},
    "acar_par_chains_524k": "vertices=5000002 chains=52428",
    "acar_trees_524k": "vertices=20000000 arities=[52428]",
}
ACAR_RIVALS = {"serial_dfs": ("acar_pdfs", "cong_pdfs"), "serial_bfs": ("acar_pbfs", "leiserson_pbfs")}
AS_IN_THE_PAPER = {"acar_pbfs": {"prefetch": False}} | {
    name: {"visited_bytes": 4} for name in ("serial_dfs", "acar_pdfs", "cong_pdfs")
}


class Search(NamedTuple):
    graph: str
    full_vertices: int  # the caches shrink with the graph
    machine: str
    algorithm: str
    workers: int


def built(description: str) -> Any:
    name, *options = description.split()
    return graph(f"graph={name}", *(f"graph.{option}" for option in options))


def seconds_at_full_size(search: Search) -> float:
    shape, is_pbbs = built(search.graph), search.algorithm == "ligra"
    share = shape.num_vertices / search.full_vertices
    profile = machine(search.machine, cache_scale=share, **{"pages_on": "all_sockets"} if is_pbbs else {})
    options = {"dense": False} if is_pbbs else AS_IN_THE_PAPER.get(search.algorithm, {})
    return modelled_seconds(shape, search.algorithm, search.workers, profile, **options) / share


def speedups(cases: Iterable[tuple[str, Search, Search, float]]) -> Series:
    """A case is its series, the search to compare with, the search itself and the published speed-up."""
    cases = list(cases)
    searches = list(dict.fromkeys(search for case in cases for search in case[1:3]))
    for description in {search.graph for search in searches}:
        built(description)
    with ProcessPoolExecutor(host.available_cores(), multiprocessing.get_context("spawn")) as pool:
        seconds = dict(zip(searches, pool.map(seconds_at_full_size, searches), strict=True))
    series = defaultdict(list)
    for name, baseline, search, theirs in cases:
        series[name].append((seconds[baseline] / seconds[search], theirs))
        print(
            f"{search.graph.split()[0]:24}{search.algorithm:22}{search.workers:4} workers:"
            f" modelled {series[name][-1][0]:5.2f} over {seconds[baseline]:5.2f} s, published {theirs:5.2f}"
        )
    return series


def lusiani() -> Series:
    serial = Search("lusiani_dag vertices=10000000", 10**7, "xeon_phi", "lusiani_serial", 1)
    return speedups(
        (name, serial, serial._replace(algorithm=name, workers=row["workers"]), row["serial"] / row[name])
        for row in published("lusiani", "figure2")[2:]
        for name in row
        if name.startswith("lusiani")
    )


def pbbs() -> Series:
    cases = []
    for name, (vertices, description) in PBBS_GRAPHS.items():
        one, seconds = Search(description, vertices, "xeon_e7_4870", "ligra", 1), PBBS_SECONDS[name]
        for workers, time in zip(PBBS_WORKERS[1:], seconds[1:], strict=True):
            cases.append((name, one, one._replace(workers=workers), seconds[0] / time))
    return speedups(cases)


def acar() -> Series:
    cases = []
    for row in filter(lambda row: row["vertices"], published("acar", "figure9")):
        name, vertices = row["graph"], row["vertices"]
        description = f"{name} {ACAR_SCALED.get(name, f'vertices={vertices // 10}')}" + " locality=10" * (
            "random" in name
        )
        for baseline, rivals in ACAR_RIVALS.items():
            serial = Search(description, vertices, "xeon_e7_4870", baseline, 1)
            cases += [
                (each, serial, serial._replace(algorithm=each, workers=40), row[each]) for each in rivals
            ]
    return speedups(cases)
