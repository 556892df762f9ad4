"""Divides a check among the cores, by ranges of vertices."""

import itertools
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from harness.graph.graph import Graph
from harness.support import host

Result = TypeVar("Result")
Cpus = Callable[[], Sequence[int]]  # those that are free at that moment

PART_ITEMS = 2**20  # arcs or vertices, which take some milliseconds


@dataclass(frozen=True)
class Parts:
    """They depend on the graph alone, so the first fault that is found does too."""

    ranges: list[tuple[int, int]]
    cpus: Sequence[int]

    @classmethod
    def of(cls, graph: Graph, cpus: Cpus) -> "Parts":
        count = graph.num_vertices
        if count + len(graph.targets) <= 2 * PART_ITEMS:
            return cls([(0, count)], ())
        by_arcs = np.searchsorted(graph.offsets, np.arange(0, len(graph.targets), PART_ITEMS))
        ends = sorted({*by_arcs.tolist(), *range(0, count, PART_ITEMS), count})
        return cls(list(itertools.pairwise(ends)), cpus())

    def map(self, check: Callable[..., Result], *arguments: Any) -> list[Result]:
        """Of `check(*arguments, start, stop)`, which releases the GIL. Joining publishes its writes."""
        if len(self.cpus) < 2:
            return [check(*arguments, *ends) for ends in self.ranges]

        def leave_the_callers_core() -> None:
            if host.can_pin():
                os.sched_setaffinity(0, self.cpus)

        with ThreadPoolExecutor(len(self.cpus), initializer=leave_the_callers_core) as threads:
            return list(threads.map(lambda ends: check(*arguments, *ends), self.ranges))
