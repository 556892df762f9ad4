"""Times and validates the searches of one prepared algorithm."""

import time
from collections import defaultdict
from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

import numpy as np

from harness.config.choices import Choice
from harness.engines.interface import BaseTeam, Observation
from harness.graph.graph import Attachments, Graph
from harness.plugin.answer import Answer, Prepared
from harness.plugin.declaration import Algorithm
from harness.running.timing import timed
from harness.support.arrays import Array
from harness.support.jit import compilations
from harness.support.memory import Peak
from harness.validation.answers import Coverage, Proofs, WrongAnswerError, validate
from harness.validation.in_parts import Cpus

_HOLES_IN_A_MASK = 8


class Search(NamedTuple):
    root: int
    answer: Answer
    wall_seconds: float
    observation: Observation

    @property
    def seconds(self) -> float:
        return self.wall_seconds if self.observation.seconds is None else self.observation.seconds

    @property
    def effort(self) -> float:
        """The seconds that tell best whether it did as much as another search."""
        return self.wall_seconds if self.observation.work is None else self.observation.work


class Searcher:
    """Each `search` is followed by `discard`, so that the next one inherits no answer."""

    def __init__(
        self,
        graph: Graph,
        algorithm: Choice[Algorithm],
        team: BaseTeam,
        proofs: Proofs,
        *,
        weighs: bool = False,
        free_cpus: Cpus = list,
    ) -> None:
        """If it `weighs`, `memory` covers the preparation and the first search."""
        self.graph, self.algorithm, self.team, self.proofs = graph, algorithm, team, proofs
        self.memory = Peak()
        self._weighs, self._free_cpus = weighs, free_cpus
        self.prepared, self.prepare_seconds = timed(self._prepare, lambda: self._stage("prepare"))
        self.efforts: defaultdict[int, list[float]] = defaultdict(list)  # of all searches, by root
        self._has_been_right = False

    def _prepare(self) -> Prepared:
        """From nothing: what an earlier preparation kept with the graph would hide time and memory."""
        kept, self.graph.prepared = self.graph.prepared, Attachments()
        try:
            return self.algorithm.target.prepare(self.graph, self.team, **self.algorithm.options)
        finally:
            self.graph.prepared = kept

    def search(self, root: int, seed: int = 0) -> Search:
        """One during which numba compiled something is made again."""
        before = compilations()
        search = self._search_once(root, seed)
        if compilations() != before:
            self.discard(search)
            search = self._search_once(root, seed)
        self._weighs = False
        return search

    def _stage(self, name: str) -> AbstractContextManager[None]:
        return self.memory.stage(name) if self._weighs else nullcontext()

    def _search_once(self, root: int, seed: int) -> Search:
        observation, search = self.team.observe(seed), self.prepared.search
        with self._stage("search"):
            start = time.perf_counter()
            answer = search(root)
            found = Search(root, answer, time.perf_counter() - start, observation)
        self.efforts[root].append(found.effort)
        return found

    def checked(self, root: int) -> tuple[float, Coverage]:
        """The effort and the coverage of a search whose answer nobody needs."""
        search = self.search(root)
        coverage = self.check(search)
        self.discard(search)
        return search.effort, coverage

    def check(self, search: Search) -> Coverage:
        root, algorithm = search.root, self.algorithm
        try:
            with_parents = bool(algorithm.options.get("parents"))
            coverage = validate(
                self.graph,
                root,
                search.answer,
                algorithm.target.answers,
                with_parents,
                self.proofs,
                self._free_cpus,
            )
            if fault := self.prepared.verify(coverage.reached):
                raise WrongAnswerError(fault)
        except WrongAnswerError as error:
            hint = "; an earlier search was right, so look for state that is not reset, or for a race"
            raise WrongAnswerError(
                f"from root {self.graph.label_of(root)!r}, {error}{hint * self._has_been_right}"
            ) from None
        self._has_been_right = True
        return coverage

    def discard(self, search: Search) -> None:
        """Searches reuse their arrays. What is left in them must be neither an answer nor a reset."""
        for array in search.answer:
            if not isinstance(array, np.ndarray) or not array.flags.writeable:
                continue
            if self.algorithm.target.answers == "levels":
                array.fill(1)  # a search may take 0, -1 or a large number to mean "not visited"
            else:
                _make_holes(array.reshape(-1))


def _make_holes(mask: Array) -> None:
    """Unreached vertices stay clear, since a search may clear only what its predecessor marked."""
    for part in np.array_split(mask[::-1], min(_HOLES_IN_A_MASK, 1 + len(mask) // 4)):
        if len(part):
            part[part.argmax()] = 0
