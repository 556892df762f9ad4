"""One native algorithm on one graph: the steps of `bfs_harness.h`, as a `Prepared`."""

import ctypes
import functools
import os
import re
import weakref
from collections.abc import Callable
from typing import Any

import numpy as np

from harness.engines.native.team import NativeTeam
from harness.graph.graph import Graph
from harness.native.library import SKIPPED, Library, Option, Rows, Run, Transpose
from harness.plugin.answer import Answer, Deferred, Prepared
from harness.plugin.requirements import AbsentError, BrokenError
from harness.support.arrays import Array, aligned_zeros


def prepared(library: Library, graph: Graph, team: NativeTeam, options: dict[str, Any]) -> Prepared:
    search = _Search(library, graph, team, options)
    return Prepared(search.search, search.counters)


class _Search:
    def __init__(self, library: Library, graph: Graph, team: NativeTeam, options: dict[str, Any]) -> None:
        self._library, self._with_workers = library, team.caller_of(library.handle)
        self._levels = aligned_zeros(graph.num_vertices, np.int32)
        self._parents = aligned_zeros(graph.num_vertices, np.int32) if options.get("parents") else None
        self._run = run = Run(
            graph.num_vertices,
            graph.offsets.ctypes.data,
            graph.targets.ctypes.data,
            graph.directed,
            team.size,
            self._levels.ctypes.data,
            None if self._parents is None else self._parents.ctypes.data,
            options=(Option * len(options))(*map(_option, options.items())),
            option_count=len(options),
        )
        in_use = [graph.offsets, graph.targets, self._levels, self._parents]
        if library.prepare:
            # ctypes holds on to the callback for good, and that must not keep the graph alive.
            run.transpose = Transpose(functools.partial(_transpose, weakref.proxy(graph), in_use))
            self._call("bfs_prepare", library.prepare, run)
            run.transpose = Transpose()
        weakref.finalize(self, _release, library, run, in_use, os.getpid())
        self._graph, self._rest = (run.vertices, run.offsets, run.targets), (run.workers, run.levels)

    def search(self, root: int) -> Answer:
        library, run = self._library, self._run
        run.counter_count = 0
        if library.search_from:
            self._call("bfs_search_from", library.search_from, run, root)
        else:
            self._call("bfs_search", library.search, *self._graph, root, *self._rest)
        if not library.collect:
            return Answer(self._levels, self._parents)
        collect = functools.cache(self._collect)
        parents = None if self._parents is None else Deferred(lambda: collect()[1])
        return Answer(Deferred(lambda: collect()[0]), parents)

    def counters(self) -> dict[str, int]:
        slots = self._run.counters[: self._run.counter_count]
        counters = {slot.name.decode(errors="replace"): slot.value for slot in slots}
        for name in counters:
            if not re.fullmatch(r"\w[\w .-]*", name):
                raise BrokenError(f"a counter cannot be called {name!r}; use letters, digits and _")
        return counters

    def _collect(self) -> list[Array]:
        """Copies. The arrays are then cleared, so that a search which writes nothing cannot pass."""
        self._call("bfs_collect", self._library.collect, self._run)
        arrays = [array for array in (self._levels, self._parents) if array is not None]
        copies = [array.copy() for array in arrays]
        for array in arrays:
            array.fill(0)
        return copies

    def _call(self, step: str, function: Callable[..., int], *arguments: Any) -> None:
        with self._library.turn:
            status = self._with_workers(function, *arguments)
        if status or self._run.error:
            message, self._run.error = self._run.error.decode(errors="replace"), b""
            if message and status == SKIPPED:
                raise AbsentError(message)
            raise BrokenError(f"{step} failed: {message}" if message else f"{step} returned {status}")


def _option(item: tuple[str, Any]) -> Option:
    name, value = item
    number = 0 if isinstance(value, str) else value
    whole = int(number) if abs(number) < 2**63 else 0
    return Option(name.encode(), os.fsencode(str(value)), whole, number)


def _transpose(graph: Graph, in_use: list[Any], rows: "ctypes._Pointer[Rows]") -> int:
    try:
        incoming = graph.transposed()
    except (MemoryError, ValueError):
        return 1
    in_use += [incoming.offsets, incoming.targets]
    rows[0] = Rows(incoming.offsets.ctypes.data, incoming.targets.ctypes.data)
    return 0


def _release(library: Library, run: Run, in_use: list[Any], owner: int) -> None:
    """Its arguments keep the arrays alive until now. A forked child leaves its parent's state alone."""
    if library.release and os.getpid() == owner:
        with library.turn:
            library.release(run)
