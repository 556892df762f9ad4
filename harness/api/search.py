"""`harness.bfs`: one search, called from Python."""

import functools
import os
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from harness.api.preparations import Preparations, PreparedSearches, Request
from harness.config.choices import Choice, choose_engine, named_algorithm
from harness.engines.interface import BaseTeam, Engine
from harness.engines.machine import Host
from harness.graph.graph import Graph
from harness.graph.interop import wrong_kind
from harness.plugin.answer import CheckedElsewhere
from harness.plugin.declaration import Algorithm
from harness.running.timing import timed
from harness.support.arrays import Array
from harness.support.errors import InputError, type_name, unknown
from harness.support.jit import compiled
from harness.support.options import MOST_WORKERS, Workers, checked, checked_options

# A caller takes a Team out for the length of its search, and with it the buffers that were prepared for
# that Team. So concurrent callers share nothing but the graph. A list's pop and append are atomic.
# Only a search that succeeds puts its Team back.
_idle_teams: defaultdict[tuple[str, int], list[BaseTeam]] = defaultdict(list)
os.register_at_fork(after_in_child=_idle_teams.clear)  # their threads stay behind


@dataclass(frozen=True, eq=False)
class Search:
    """What `bfs` found. Each array has an item for each vertex, in the order of `graph.labels`.

    Attributes:
        levels: int32 distances from the root, and -1 where unreached. None for a reachability search.
        parents: int32 indices: the root's own for the root, and -1 where unreached. None unless asked for.
        seconds: the measured time of the search, without preparation and compilation.
    """

    levels: Array | None
    parents: Array | None
    seconds: float
    _marked: Array | None = None

    @cached_property
    def reached(self) -> Array:
        """A mask of the vertices that the search reached."""
        return np.asarray(self._marked) if self.levels is None else self.levels >= 0


def bfs(
    graph: Graph,
    root: Hashable,
    algorithm: str = "tuned",
    workers: int | None = None,
    parents: bool = False,
    **options: Any,
) -> Search:
    """Makes one search, and does not check its answer. What it prepares is kept with the graph.

    Args:
        graph: a `harness.Graph`.
        root: the label of the vertex to start from, which need not be its index.
        algorithm: a name that `bfs-harness list` prints.
        workers: the number of threads; by default, all that this process may use.
        parents: whether to find each vertex's parent too.
        options: the algorithm's own, such as `alpha=10` for `algorithm.alpha=10`.

    Returns:
        A `Search`, with `levels`, `reached`, `parents` and `seconds`.

    Example:
        >>> graph = Graph.from_edges(["a", "b"], ["b", "c"])
        >>> bfs(graph, "c", algorithm="serial_bfs").levels.tolist()
        [2, 1, 0]
    """
    if not isinstance(graph, Graph):
        raise wrong_kind("bfs takes a harness.Graph", graph)
    if not isinstance(algorithm, str):
        advice = "harness.run takes several, and a plugin that is in no file"
        raise InputError(f"algorithm is one name, such as 'tuned', not {type_name(algorithm)}; {advice}")
    if type(parents) is not bool:
        parents = _truth(parents)
    if not options:
        choice = _choose(algorithm, parents)
    elif all(type(value) in (bool, int, float, str) for value in options.values()):
        choice = _with_plain_options(algorithm, parents, **options)
    else:
        choice = _with_options(algorithm, parents, options)
    kind = choice.target.engine
    size = _default_workers(kind) if workers is None else _checked_workers(workers)
    size = size if choice.target.parallel else 1
    index = graph.index_of(root)
    try:
        team = _idle_teams[kind, size].pop()
    except IndexError:
        if reason := _engine(kind).refusal(size):
            raise InputError(reason) from None
        team = _engine(kind).team(size)
    request = Request(algorithm, parents, size, repr(choice.options) if options else "", frozenset(options))
    try:
        search = _search(graph, index, choice, request, team)
    except BaseException:
        # A Ctrl-C can land between any two steps, so nothing that the call may have half done is used again.
        graph.prepared.of(PreparedSearches).pop(request, None)
        team.close()
        raise
    _idle_teams[kind, size].append(team)
    return search


def _search(graph: Graph, root: int, choice: Choice[Algorithm], request: Request, team: BaseTeam) -> Search:
    known = graph.prepared.of(PreparedSearches)
    kept = known.get(request) or known.setdefault(request, Preparations(graph, choice, request.given))
    prepared, hand_out = kept.lender(graph, team).next_search()
    answer, seconds = timed(functools.partial(prepared.search, root))
    kept.seconds += seconds
    if isinstance(answer.found, CheckedElsewhere):
        raise InputError(
            f"{request.algorithm} keeps its answer to itself, so only bfs-harness run can use it"
        )
    if choice.target.answers == "reached":
        return Search(None, None, seconds, hand_out(answer.found, np.bool_))
    levels = hand_out(answer.found, np.int32)
    if not request.parents:
        return Search(levels, None, seconds)
    if answer.parents is not None:
        return Search(levels, hand_out(answer.parents, np.int32), seconds)
    tree, more_seconds = timed(lambda: _parents_from_levels(graph.offsets, graph.targets, levels, root))
    return Search(levels, tree, seconds + more_seconds)


@functools.cache
def _choose(name: str, parents: bool) -> Choice[Algorithm]:
    choice = named_algorithm(name)
    if parents and choice.target.answers == "reached":
        raise InputError(f"{name} answers reachability, so it has no parents; try 'tuned'")
    return named_algorithm(name, parents=True) if parents and "parents" in choice.options else choice


def _with_options(name: str, parents: bool, options: dict[str, Any]) -> Choice[Algorithm]:
    usual = _choose(name, parents)
    for key in options.keys() - usual.options.keys():
        raise InputError(f"{name}: {unknown('option', key, usual.options)}")
    return replace(usual, options=checked_options(usual.target.definition, usual.options | options, ""))


@functools.lru_cache(typed=True)
def _with_plain_options(name: str, parents: bool, /, **options: Any) -> Choice[Algorithm]:
    """Checking them takes as long as a small search."""
    return _with_options(name, parents, options)


@functools.cache
def _engine(kind: str) -> Engine:
    """The caller's program has other uses for the cores, so no thread is bound to one."""
    return choose_engine(kind, Host())


@functools.cache
def _default_workers(kind: str) -> int:
    return _engine(kind).default_workers()


def _checked_workers(workers: int) -> int:
    is_plain = type(workers) is int and 1 <= workers <= MOST_WORKERS  # `checked` takes microseconds
    return workers if is_plain else int(checked("workers", workers, Workers))


def _truth(parents: object) -> bool:
    is_like_bool = parents is None or (isinstance(parents, int | np.integer) and parents in (0, 1))
    return bool(parents if is_like_bool else checked("parents", parents, bool))


@compiled
def _parents_from_levels(offsets: Array, targets: Array, levels: Array, root: int) -> Array:
    """For the algorithms whose papers record levels only."""
    parents = np.full(len(levels), -1, np.int32)
    parents[root] = root
    for source in range(len(levels)):
        if levels[source] >= 0:
            for target in targets[offsets[source] : offsets[source + 1]]:
                if levels[target] == levels[source] + 1:
                    parents[target] = source
    return parents
