"""What `harness.bfs` keeps with a graph between calls."""

import os
import threading
from typing import NamedTuple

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


class Preparations:
    """One algorithm, prepared for one graph on each Team that has searched it.

    A Team is used by one caller at a time, so only that caller touches its entry in `lenders`.
    """

    def __init__(self, choice: Choice[Algorithm], given: frozenset[str]) -> None:
        self.lenders: dict[BaseTeam, Lender] = {}
        self._choice, self._given = choice, given
        self._is_first_call = True
        self._twin: Twin | None = None
        self._locks: dict[int, threading.Lock] = {}  # by process: a fork may copy a lock that is held

    def prepare(self, graph: Graph, team: BaseTeam) -> Lender:
        algorithm, options = self._choice.target, self._choice.options
        _require(self._choice)  # for each graph, so that an edit of a C file is seen
        is_first_call, self._is_first_call = self._is_first_call, False
        cheaper = algorithm.first_call(graph) if is_first_call and algorithm.first_call else {}
        if cheaper := {name: value for name, value in (cheaper or {}).items() if name not in self._given}:
            return Lender(algorithm.prepare(graph, team, **options | cheaper), team)
        for closed in [other for other in list(self.lenders) if not other.close.alive]:
            self.lenders.pop(closed, None)
        self.lenders[team] = lender = Lender(self._prepare_in_full(graph, team), team)
        return lender

    def _prepare_in_full(self, graph: Graph, team: BaseTeam) -> Prepared:
        """Callers on other threads wait for one preparation, and take twins of it."""
        with self._locks.setdefault(os.getpid(), threading.Lock()):
            if self._twin:
                return self._twin(team)
            prepared = self._choice.target.prepare(graph, team, **self._choice.options)
            self._twin = prepared.twin
            return prepared


class PreparedSearches(dict[Request, Preparations]):
    """Of one graph."""


def _require(choice: Choice[Algorithm]) -> None:
    if choice.target.needs:
        try:
            choice.target.needs.version(choice.options)
            choice.target.needs.load()
        except BrokenError as error:
            raise InputError(f"{error}\n{error.details}".strip()) from None
