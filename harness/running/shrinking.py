"""Removes vertices and edges from a case for as long as the algorithm still fails on it."""

import contextlib
import mmap
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from harness.config.jobs import Job
from harness.graph.graph import Graph
from harness.running import contract
from harness.running.cases import Case
from harness.running.isolation import Progress, Task, run_isolated
from harness.store.runs import Outcome
from harness.support.arrays import Array

_SECONDS = 20
_MOST_TRIES = 2**14
_PARTS = (
    8,
    64,
    512,
)  # of a large graph, few can go one by one in the time, so each pass is finer than the last
_UNTRIED, _FAILED, _PASSED = range(3)


class _Sketch(NamedTuple):
    """A case whose graph is not built yet."""

    edges: Array
    vertices: int
    root: int
    directed: bool

    def without_vertices(self, start: int, stop: int) -> "_Sketch":
        """The root stays, and so does the order of the rest."""
        is_kept = np.ones(self.vertices, bool)
        is_kept[start:stop] = False
        return self.with_only(is_kept)

    def nearest(self, count: int) -> "_Sketch":
        """Keeps so many vertices around the root, which leaves the first levels as they are."""
        from scipy.sparse import coo_array, csgraph  # late, since it is slow to load

        arcs = coo_array((np.ones(len(self.edges)), self.edges.T), (self.vertices, self.vertices))
        order = csgraph.breadth_first_order(arcs.tocsr(), self.root, self.directed, return_predecessors=False)
        return self.with_only(np.isin(np.arange(self.vertices), order[:count]))

    def with_only(self, is_kept: Array) -> "_Sketch":
        is_kept[self.root] = True
        numbers = np.cumsum(is_kept) - 1
        edges = numbers[self.edges[is_kept[self.edges].all(axis=1)]]
        return _Sketch(edges, int(is_kept.sum()), int(numbers[self.root]), self.directed)

    def without_edges(self, start: int, stop: int) -> "_Sketch":
        return self._replace(edges=np.delete(self.edges, slice(start, stop), axis=0))

    def contracted(self, start: int, stop: int) -> "_Sketch":
        """That shortens a path without cutting it."""
        source, target = self.edges[start].tolist()
        edges = np.where(self.edges == target, source, self.edges)
        root = source if self.root == target else self.root
        merged = self._replace(edges=edges[edges[:, 0] != edges[:, 1]], root=root)
        return merged.without_vertices(target, target + 1)

    def size(self) -> int:
        return self.vertices + len(self.edges)

    def case(self) -> Case:
        return Case(
            Graph.from_edges(self.edges[:, 0], self.edges[:, 1], self.directed, self.vertices), self.root
        )


class _OverError(Exception):
    pass


def shrunk(job: Job, variant: contract.Variant, case: Case) -> Case:
    """A child tries smaller cases, and logs which fail. If one kills it, the next child reads on."""
    whole = _Sketch(case.edges(), case.graph.num_vertices, case.root, case.graph.directed)
    deadline = time.monotonic() + _SECONDS
    with mmap.mmap(-1, _MOST_TRIES) as log:

        def follow_log(fails: Callable[[_Sketch], bool] | None) -> _Sketch:
            positions = iter(range(_MOST_TRIES))

            def logged(sketch: _Sketch) -> bool:
                if (at := next(positions, None)) is None:
                    raise _OverError
                if log[at] == _UNTRIED:
                    if fails is None or time.monotonic() > deadline:
                        raise _OverError
                    log[at] = _FAILED  # which stays if the process dies
                    log[at] = _FAILED if fails(sketch) else _PASSED
                return log[at] == _FAILED

            return _smallest(whole, logged)

        def work(progress: Progress) -> Outcome:
            with contract.trying(job, variant) as try_case:

                def fails(sketch: _Sketch) -> bool:
                    seconds = max(deadline - time.monotonic(), 0) + 1
                    return try_case(sketch.case(), seconds).status not in ("ok", "skipped")

                follow_log(fails)
            return Outcome("ok")

        while time.monotonic() < deadline:
            (outcome,) = run_isolated([Task(work, None, job.engine.uses_mpi)], lambda done: None)
            if contract.has_timed_out(outcome):  # which is another failure than the one in hand
                log[log.rfind(bytes([_FAILED]))] = _PASSED
            elif outcome.status == "ok":
                break
        return follow_log(None).case()


def _smallest(sketch: _Sketch, fails: Callable[[_Sketch], bool]) -> _Sketch:
    """Delta debugging. It ends early if `fails` raises _OverError."""

    def take(smaller: _Sketch) -> bool:
        nonlocal sketch
        if is_better := smaller.size() < sketch.size() and fails(smaller):
            sketch = smaller
        return is_better

    def remove(
        without: Callable[[_Sketch, int, int], _Sketch], count: Callable[[], int], length: int
    ) -> None:
        stop = count()
        while stop > 0:
            take(without(sketch, max(stop - length, 0), stop))
            stop = min(stop - length, count())

    def halve(without: Callable[[_Sketch, int, int], _Sketch], count: Callable[[], int], parts: int) -> None:
        length = count()
        while length > 1 and length * parts > count():
            length = min(length, count() + 1) // 2
            remove(without, count, max(length, 1))

    with contextlib.suppress(_OverError):
        too_few = 0
        while sketch.vertices - too_few > 1 + sketch.vertices // _PARTS[0]:
            count = (too_few + sketch.vertices) // 2
            too_few = too_few if take(sketch.nearest(count)) else count
        before = 0
        while before != sketch.size():
            before = sketch.size()
            for parts in _PARTS:
                halve(_Sketch.without_vertices, lambda: sketch.vertices, parts)
                halve(_Sketch.without_edges, lambda: len(sketch.edges), parts)
                take(sketch.with_only(np.bincount(sketch.edges.ravel(), minlength=sketch.vertices) > 0))
            if len(sketch.edges) <= _PARTS[-1]:
                remove(_Sketch.contracted, lambda: len(sketch.edges), 1)
    return sketch
