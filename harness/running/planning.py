"""Loads a sweep's graphs, and puts its points in the order in which they run."""

import itertools
import json
from collections.abc import Callable, Iterator
from typing import NamedTuple

from harness.config.jobs import Job
from harness.engines.ranks import allocation
from harness.graph.graph import Graph
from harness.graph.ordering import Order, reordered
from harness.running import baselines
from harness.running.points import Point, Position, batches_of, bytes_of, graphs_of, ranks_of
from harness.running.reporters import Reporter
from harness.running.roots import roots_of
from harness.running.run_key import code_of, key_of
from harness.running.trials import Trials
from harness.store.cache import cached_graph
from harness.support.errors import InputError
from harness.validation.answers import Proofs

_POOLED_BYTES = 2**28  # of graphs whose runs wait for each other, so that the same processes can make them


class Batch(NamedTuple):
    points: list[Point]
    at_once: bool = False  # on all cores; otherwise they take turns


def by_graph(jobs: list[Job]) -> list[list[Job]]:
    groups: dict[str, list[Job]] = {}
    for job in jobs:
        groups.setdefault(json.dumps(job.sized_graph.config), []).append(job)
    return list(groups.values())


def batches(
    jobs: list[Job], reporter: Reporter, *, at_once: bool, has_failed: Callable[[str], bool]
) -> Iterator[Batch]:
    """Each graph is loaded once, when it is needed. With `at_once`, modelled runs share a batch.

    A graph that cannot be had costs only its own runs. Its error is raised after the last batch.
    """
    positions = (Position(number, len(jobs)) for number in itertools.count(1))
    groups, faults, pooled, retries = by_graph(jobs), list[str](), list[Point](), list[Point]()
    for group in groups:
        allocation.require_usable()
        try:
            points = _points(group, positions, reporter)
        except (InputError, OSError) as error:
            if len(groups) == 1:
                raise
            path = group[0].graph.options.get("path", "")
            faults.append(str(error) if path in str(error) else f"{path}: {error}")
            reporter.warn(f"the runs on this graph are left out: {faults[-1]}")
            continue
        # A run that fails again would take the ranks with it, so those that have failed go last.
        points, failed = _split(points, lambda point: point.uses_allocation and has_failed(point.key))
        points, modelled = _split(points, lambda point: at_once and point.is_modelled)
        retries += failed
        pooled += modelled
        yield from map(Batch, filter(None, batches_of(points)))
        del points, failed, modelled  # before the next graph takes its memory
        if sum(map(bytes_of, graphs_of(pooled))) > _POOLED_BYTES:
            yield Batch(sorted(pooled, key=ranks_of), at_once=True)
            pooled = []
    if pooled:
        yield Batch(sorted(pooled, key=ranks_of), at_once=True)
    yield from (Batch([point]) for point in retries)
    if faults:
        raise InputError(
            f"{len(faults)} of {len(groups)} graphs could not be searched; the first error: {faults[0]}"
        )


def _split(points: list[Point], goes_apart: Callable[[Point], bool]) -> tuple[list[Point], list[Point]]:
    rest, apart = list[Point](), list[Point]()
    for point in points:
        (apart if goes_apart(point) else rest).append(point)
    return rest, apart


def _points(jobs: list[Job], positions: Iterator[Position], reporter: Reporter) -> list[Point]:
    """Of one graph. Its serial baselines go first, so that the others can use them."""
    name, given = _load(jobs, reporter)
    codes = {module: code_of(module) for module in set(map(_module_of, jobs))}
    points: list[Point] = []
    for (order, seed), own in _by_order(jobs).items():
        graph, new_index = (given, None) if order == "given" else reordered(given, order, seed)
        proofs: Proofs = {}
        for job in sorted(own, key=lambda job: not baselines.is_baseline(job)):
            roots = roots_of(job, given)  # so that they are the same vertices in every order
            roots = roots if new_index is None else new_index[roots].tolist()
            trials, code = Trials.of(job, graph, roots, proofs), codes[_module_of(job)]
            points.append(Point(job, trials, key_of(job, graph, code), code, next(positions), name))
    return points


def _by_order(jobs: list[Job]) -> dict[tuple[Order, int], list[Job]]:
    groups: dict[tuple[Order, int], list[Job]] = {}
    for job in jobs:
        groups.setdefault((job.order, job.settings.seed * (job.order == "random")), []).append(job)
    return groups


def _module_of(job: Job) -> str:
    return job.algorithm.target.definition.__module__


def _load(jobs: list[Job], reporter: Reporter) -> tuple[str, Graph]:
    job, is_spread = jobs[0], all(job.engine.spreads_graph and job.order == "given" for job in jobs)
    builder = job.engine.builder(max(job.workers for job in jobs)) if is_spread else None
    reporter.begin(f"loading {job.graph.options.get('path', job.graph.name)}")
    graph = cached_graph(job.graph.target, job.sized_graph.options, reporter.warn, builder)
    name = job.graph.name if job.graph.target.is_named_by_config else graph.origin.name
    reporter.describe(name, graph)
    return name, graph
