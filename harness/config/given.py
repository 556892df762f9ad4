"""Plans the runs of a Python program, which may hand over a graph and algorithms that no file holds."""

import re
import secrets
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from harness.config import built_in, discovery
from harness.config.jobs import Job
from harness.config.overrides import key_of
from harness.config.plan import distinct, plan
from harness.graph.graph import Graph
from harness.graph.sources import GivenGraph
from harness.plugin.declaration import Algorithm
from harness.support.errors import InputError

GRAPH_NAME = "given"


class _Unseen:
    """As a requirement: code that no file holds may have changed, so none of its runs is ever reused."""

    def __init__(self, needs: Any) -> None:
        self._needs, self._token = needs, secrets.token_hex(4)

    def version(self, options: dict[str, Any]) -> str:
        others = f"; {self._needs.version(options)}" if self._needs else ""
        return f"defined in Python, call {self._token}{others}"

    def load(self) -> None:
        if self._needs:
            self._needs.load()


def with_objects(
    overrides: list[str], algorithms: dict[str, Algorithm], graph: Graph | None, warn: Callable[[str], None]
) -> list[str]:
    """The overrides that choose them too. The objects stay known until `discovery.forget`."""
    for name in algorithms.keys() & built_in.files("algorithm").keys():
        warn(f"your algorithm {name} is left out, since a built-in one has that name; rename it")
    objects: dict[str, Any] = {
        name: replace(each, needs=_Unseen(each.needs)) for name, each in algorithms.items()
    }
    if graph is not None:
        if clash := [each for each in overrides if re.match(r"graph\b(?!\.order$)", key_of(each))]:
            raise InputError(f"{clash[0]} has no effect when you pass a Graph as graph=")
        objects[GRAPH_NAME], overrides = GivenGraph(graph), [*overrides, f"graph={GRAPH_NAME}"]
    discovery.add_objects(objects)
    return overrides


def plan_with(overrides: list[str], warn: Callable[[str], None]) -> list[Job]:
    """After `with_objects`."""
    jobs = plan(overrides, sweep=True, warn=warn)
    has_graph = f"graph={GRAPH_NAME}" in overrides
    for job in jobs:
        if job.engine.uses_mpi and is_given(job.config["algorithm"]):
            raise InputError(f"MPI ranks cannot import {job.algorithm.name}; put it in a plugin file")
        if job.settings.processes > 1 and is_given(job.config["algorithm"]):
            raise InputError(f"fresh processes cannot import {job.algorithm.name}; put it in a plugin file")
        if job.launch and (has_graph or is_given(job.config["algorithm"])):
            raise InputError("a launcher's processes cannot see this program's objects; put them in files")
    return distinct(list(map(_without_graph_keys, jobs)), warn) if has_graph else jobs


def is_given(part: dict[str, Any]) -> bool:
    return str(part.get("_target_")).startswith(f"{discovery.OBJECTS}:")


def _without_graph_keys(job: Job) -> Job:
    """An experiment sets some, which say nothing of this graph."""
    return replace(job, graph=replace(job.graph, options={}))
