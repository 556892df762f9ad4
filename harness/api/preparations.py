"""What `harness.bfs` keeps with a graph between calls."""

import os
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

from harness.api.lending import Lender
from harness.config.choices import Choice
from harness.engines.interface import BaseTeam
from harness.graph.graph import Graph
from harness.plugin.answer import Prepared, Twin
from harness.plugin.declaration import Algorithm
from harness.plugin.requirements import BrokenError
from harness.support.errors import InputError


class Request(NamedTuple):
    """Calls that agree in these share their `Preparations`."""

    algorithm: str
    parents: bool
    workers: int
    options: str = ""
    given: frozenset[str] = frozenset()  # the options that the caller has named


class _Shared:
    """One algorithm with one set of options, prepared on each Team that has searched the graph.

    A Team is used by one caller at a time, so only that caller touches its entry in `_lenders`.
    """

    def __init__(self, algorithm: Algorithm, options: dict[str, Any]) -> None:
        self.is_outgrown: Callable[[float], bool] = lambda seconds: False
        self._algorithm, self._options = algorithm, options
        self._lenders: dict[BaseTeam, Lender] = {}
        self._twin: Twin | None = None
        self._locks: dict[int, threading.Lock] = {}  # by process: a fork may copy a lock that is held

    def lender(self, graph: Graph, team: BaseTeam) -> Lender:
        if team not in self._lenders:
            for closed in [other for other in list(self._lenders) if not other.close.alive]:
                self._lenders.pop(closed, None)
            self._lenders[team] = Lender(self._prepare(graph, team), team)
        return self._lenders[team]

    def _prepare(self, graph: Graph, team: BaseTeam) -> Prepared:
        """Callers on other threads wait for one preparation, and take twins of it."""
        with self._locks.setdefault(os.getpid(), threading.Lock()):
            if self._twin:
                return self._twin(team)
            prepared = self._algorithm.prepare(graph, team, **self._options)
            self._twin, self.is_outgrown = prepared.twin, prepared.is_outgrown
            return prepared


class Preparations:
    """Of one request on one graph: cheap ones at first, until its searches have paid for the full ones."""

    def __init__(self, graph: Graph, choice: Choice[Algorithm], given: frozenset[str]) -> None:
        _require(choice)  # for each graph, so that an edit of a C file is seen
        algorithm, options = choice.target, choice.options
        cheaper = (algorithm.first_call and algorithm.first_call(graph)) or {}
        cheaper = {name: value for name, value in cheaper.items() if name not in given}
        self.seconds = 0.0  # of all its searches
        self._cheap = _Shared(algorithm, options | cheaper) if cheaper else None
        self._full = _Shared(algorithm, options)

    def lender(self, graph: Graph, team: BaseTeam) -> Lender:
        if (cheap := self._cheap) and cheap.is_outgrown(self.seconds):
            self._cheap = cheap = None
        return (cheap or self._full).lender(graph, team)


class PreparedSearches(dict[Request, Preparations]):
    """Of one graph."""


def _require(choice: Choice[Algorithm]) -> None:
    if choice.target.needs:
        try:
            choice.target.needs.version(choice.options)
            choice.target.needs.load()
        except BrokenError as error:
            raise InputError(f"{error}\n{error.details}".strip()) from None
