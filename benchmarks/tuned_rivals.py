"""`tuned` against its rivals in three cases, on the graphs of `experiment=peers`. It prints a table.

Each rival is tried in every order of `graph.order` on 2 workers, and in the best of them on 1. The quickest
few rivals then take turns with `tuned`. A time in another order includes mapping the answer back.
"""

import argparse
import copy
import functools
import statistics
import time
from collections.abc import Callable, Hashable
from typing import NamedTuple, get_args

import numpy as np
from common import Targets, roots_by_reach, side_by_side

import harness
from harness.config.plan import plan
from harness.graph.ordering import Order, reordered
from harness.plugin import Array, Team, Worker, aligned_zeros, kernel
from harness.plugin.requirements import AbsentError
from harness.store.cache import cached_graph

WORKERS, ROOTS, ROUNDS, FINALISTS = (1, 2), 4, 3, 3
CALLS = 64  # more than any of these graphs waits for its preparation
# Idle OpenMP threads spin for some milliseconds, which would slow whoever comes next.
SETTLING_SECONDS = 0.02
TARGETS = {"levels": (2.4, 1.5), "parents": (2.0, 1.2), "first": (1.3, 1.0)}  # geometric mean, least

Timer = Callable[[Hashable], float]


class Mapping(NamedTuple):
    new_index: Array
    old_index: Array  # empty for levels; for parents, its last item is the -1 of an unreached vertex
    answer: Array
    mapped: Array


@kernel
def map_back(worker: Worker, state: Mapping, root: int) -> None:
    start, stop = worker.share(len(state.mapped))
    for vertex in range(start, stop):
        item = state.answer[state.new_index[vertex]]
        state.mapped[vertex] = state.old_index[item] if len(state.old_index) else item


def mapping_seconds(new_index: Array, answer: Array, is_tree: bool) -> float:
    old_index = np.append(np.argsort(new_index), -1) if is_tree else []
    mapped = aligned_zeros(len(answer), np.int32)
    state = Mapping(new_index.view(np.uint32), np.asarray(old_index, np.int32), np.array(answer), mapped)
    return min(
        side_by_side({size: Team(size).bind(map_back, state, None) for size in WORKERS}, [0], 5).values()
    )


def timer(graph: harness.Graph, name: str, workers: int, extra: float = 0, **options: object) -> Timer:
    return lambda root: harness.bfs(graph, root, name, workers, **options).seconds + extra


def whole_call(graph: harness.Graph, root: Hashable) -> float:
    """With the default number of workers."""
    start = time.perf_counter()
    harness.bfs(graph, root)
    return time.perf_counter() - start


def first_call(graph: harness.Graph, root: Hashable) -> float:
    graph.prepared.clear()
    return whole_call(graph, root)


def roots_of(graph: harness.Graph) -> list[Hashable]:
    return [graph.label_of(root) for root in (roots_by_reach(graph)[0] * ROOTS)[:ROOTS]]


class Entry(NamedTuple):
    """A rival in one order, on one number of workers."""

    rival: str
    order: str
    workers: int
    parents: bool


class Contest:
    def __init__(self, graph: harness.Graph) -> None:
        self.roots = roots_of(graph)
        self.graphs, self.mapping = {"given": graph}, {("given", False): 0.0, ("given", True): 0.0}
        for order in set(get_args(Order)) - {"given"}:
            self.graphs[order], new_index = reordered(graph, order, 0)
            found = harness.bfs(self.graphs[order], self.roots[0], "serial_bfs", parents=True)
            self.mapping[order, False] = mapping_seconds(new_index, found.levels, False)
            self.mapping[order, True] = mapping_seconds(new_index, found.parents, True)

    def timer(self, entry: Entry) -> Timer:
        extra = self.mapping[entry.order, entry.parents]
        return timer(self.graphs[entry.order], entry.rival, entry.workers, extra, parents=entry.parents)

    def trial(self, rival: str, order: str, workers: int) -> float:
        """The seconds of a second search, whose levels are checked. What it prepared is dropped."""
        graph, root = copy.copy(self.graphs[order]), self.roots[0]
        try:
            harness.bfs(graph, self.roots[1], rival, workers)
        except AbsentError:  # it skips this kind of graph
            return np.inf
        found = harness.bfs(graph, root, rival, workers)
        if not np.array_equal(found.levels, self.true_levels(order)):
            raise SystemExit(f"{rival} is wrong in the order {order}")
        return found.seconds

    @functools.cache  # noqa: B019 (a contest lasts as long as its graphs)
    def true_levels(self, order: str) -> Array:
        return np.array(harness.bfs(self.graphs[order], self.roots[0], "serial_bfs").levels)

    def final(self, ours: list[Timer], theirs: list[Entry]) -> tuple[float, float, Entry]:
        """Our best median, and theirs with its entry."""
        seconds = {each: [] for each in [*ours, *theirs]}
        for _ in range(ROUNDS):
            for each, times in seconds.items():
                search = self.timer(each) if each in theirs else each
                time.sleep(SETTLING_SECONDS)
                search(self.roots[-1])
                times += map(search, self.roots)
        medians = {each: statistics.median(times) for each, times in seconds.items()}
        for graph in self.graphs.values():
            graph.prepared.clear()
        best = min(theirs, key=medians.get)
        return min(map(medians.get, ours)), medians[best], best


def results_on(graph: harness.Graph, rivals: dict[str, list[str]]) -> dict[str, tuple[float, float, Entry]]:
    contest, results = Contest(graph), {}
    trial = functools.cache(contest.trial)

    def seconds(entry: Entry) -> float:
        return trial(entry.rival, entry.order, entry.workers) + contest.mapping[entry.order, entry.parents]

    for case, names in rivals.items():
        parents, orders = case == "parents", ["given"] if case == "first" else contest.graphs
        entries = [min((Entry(name, order, 2, parents) for order in orders), key=seconds) for name in names]
        entries = [min(each, each._replace(workers=1), key=seconds) for each in entries]
        finalists = [each for each in sorted(entries, key=seconds)[:FINALISTS] if seconds(each) < np.inf]
        if case == "first":
            ours = [functools.partial(first_call, copy.copy(graph))]
        else:
            ours = [timer(graph, "tuned", size, parents=parents, once=False) for size in WORKERS]
        results[case] = contest.final(ours, finalists)
    Contest.true_levels.cache_clear()
    return results


def first_calls_over(graph: harness.Graph, rival: str) -> tuple[float, int]:
    """The highest ratio of our first k calls together to as many of the rival's searches, and that k."""
    roots, fresh = (roots_of(graph) * CALLS)[:CALLS], copy.copy(graph)
    theirs = min(statistics.median(map(timer(graph, rival, size), roots[:9])) for size in WORKERS)
    time.sleep(SETTLING_SECONDS)
    ratios = np.cumsum([whole_call(fresh, root) for root in roots]) / (theirs * np.arange(1, CALLS + 1))
    return float(ratios.max()), int(ratios.argmax()) + 1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for case in TARGETS:
        parser.add_argument(f"--{case}", default="scipy", help="the rivals of this case, with commas")
    parser.add_argument("overrides", nargs="*", help="of experiment=peers, such as graph_folder=FOLDER")
    given = parser.parse_args()
    rivals, leads = (
        {case: getattr(given, case).split(",") for case in TARGETS},
        {case: [] for case in TARGETS},
    )
    with Targets() as targets:
        for job in plan(["experiment=peers", "algorithm=tuned", "workers=2", *given.overrides], False, print):
            graph, cells = cached_graph(job.graph.target, job.graph.options, print), []
            for case, (ours, theirs, entry) in results_on(graph, rivals).items():
                leads[case].append(theirs / ours)
                cells += [f"{1e3 * ours:.3g}", f"{theirs / ours:.2f} {entry.rival}, {entry.order}"]
            cells.append("{:.2f} at {}".format(*first_calls_over(graph, rivals["first"][0])))
            print(f"| {graph.origin.name} {graph!r} | {' | '.join(cells)} |", flush=True)
        for case, (mean, least) in TARGETS.items():
            targets.at_least(
                f"{case}: geometric mean of the lead", statistics.geometric_mean(leads[case]), mean
            )
            targets.at_least(f"{case}: least lead", min(leads[case]), least)


if __name__ == "__main__":
    main()
