"""What the benchmarks share: graphs by name, side-by-side timing, and the verdict on a target."""

import random
import statistics
import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from harness import Graph
from harness.config import catalogue
from harness.config.choices import named_algorithm, named_machine
from harness.config.plan import plan
from harness.engines.machine import Machine
from harness.engines.threads.team import Team
from harness.running.trials import Trials
from harness.store.cache import cached_graph
from harness.store.runs import Outcome
from harness.support import host


def graph(*overrides: str) -> Graph:
    (job,) = plan(list(overrides), sweep=False)
    return cached_graph(job.graph.target, job.graph.options, print)


def searcher(on: Graph, algorithm: str, workers: int, **options: object) -> Callable[[int], object]:
    """A prepared search, on threads that are bound to cores as in a run."""
    choice, team = named_algorithm(algorithm, **options), Team(workers, pinned=True)
    prepared = choice.target.prepare(on, team, **choice.options)

    def search(root: int) -> object:
        with team.caller_pinned():
            return prepared.search(root)

    return search


def roots_by_reach(on: Graph) -> tuple[list[int], list[int]]:
    """Some that reach a fifth of the graph, or else its own source, and some that reach less."""
    search, wide, narrow = searcher(on, "tuned", 2, once=True), [], []
    for root in np.random.default_rng(0).integers(on.num_vertices, size=40).tolist():
        (wide if np.mean(search(root).found >= 0) >= 0.2 else narrow).append(root)
    return wide[:4] if on.source is None else [on.source], narrow[:9]


def side_by_side(
    rivals: Mapping[str, Callable[[int], object]], roots: Iterable[int], rounds: int
) -> dict[str, float]:
    """Median wall seconds. The rivals take turns, so that the machine's noise falls on all alike.

    Their order is shuffled each time, since a search finds in the cache what the one before it has fetched.
    """
    roots, shuffler = list(roots), random.Random(0)
    for search in rivals.values():
        search(roots[0])
    seconds: dict[str, list[float]] = {name: [] for name in rivals}
    for root in roots * rounds:
        for name, search in shuffler.sample(list(rivals.items()), len(rivals)):
            start = time.perf_counter()
            search(root)
            seconds[name].append(time.perf_counter() - start)
    return {name: statistics.median(times) for name, times in seconds.items()}


class Targets:
    """Prints each figure beside its target, and exits with 1 if any is missed."""

    def __init__(self, kind: str = "measured") -> None:
        self.kind = kind

    def __enter__(self) -> "Targets":
        print(f"{self.kind} on {host.cpu_model()}, {host.available_cores()} cores")
        self.missed = 0
        return self

    def __exit__(self, error: object, *_: object) -> None:
        if error is None:
            raise SystemExit(1 if self.missed else 0)

    def at_least(self, name: str, value: float, target: float) -> None:
        self.between(name, value, target, None)

    def at_most(self, name: str, value: float, target: float) -> None:
        self.between(name, value, None, target)

    def between(
        self, name: str, value: float, least: float | None, most: float | None, note: str = ""
    ) -> None:
        is_met = (least is None or value >= least) and (most is None or value <= most)
        bounds = " and ".join(
            f"{sign} {end:.3g}" for sign, end in ((">=", least), ("<=", most)) if end is not None
        )
        self.missed += not is_met
        verdict = f"target {bounds:8} {'met' if is_met else 'MISSED'}" if bounds else "no target"
        print(f"{name:68} {value:8.2f}  {verdict}{note}", flush=True)


def machine(name: str, **changes: object) -> Machine:
    return named_machine(name, **changes).target


def modelled(
    on: Graph, algorithm: str, workers: int, profile: Machine, root: int = 0, **options: object
) -> Outcome:
    """Of one validated search."""
    outcome = Trials(
        on, named_algorithm(algorithm, **options), workers, [root], warmup=0, machine=profile
    ).run()
    if outcome.status != "ok":
        raise RuntimeError(outcome.message)
    return outcome


def modelled_seconds(*arguments: Any, **options: Any) -> float:
    return float(modelled(*arguments, **options).trials["seconds"][0])


def rounded(seconds: float) -> float:
    return float(f"{seconds:.5g}")


def published(paper: str, table: str) -> list[dict[str, Any]]:
    content = catalogue.entry("paper", paper)["published"][table]
    return [dict(zip(content["columns"], row, strict=True)) for row in content["rows"]]
