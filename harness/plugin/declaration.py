"""How an algorithm presents itself to the harness."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from harness.engines import table
from harness.engines.interface import BaseTeam
from harness.graph.graph import Graph
from harness.graph.sources import GraphFunction, GraphSource
from harness.plugin.answer import Answer, Answers, Prepared
from harness.plugin.requirements import Executable, Package, Requirement
from harness.support.jit.fingerprint import source_digest
from harness.support.options import checked


@dataclass(frozen=True)
class Algorithm:
    answers: Answers
    prepare: Callable[..., Prepared]  # (graph, team, **options)
    definition: Callable[..., Any]  # the function as its author wrote it, which declares the options
    parallel: bool
    engine: str  # the kind that it asks for; the machine decides the rest
    needs: Requirement | None = None
    # Options for the first `harness.bfs` on a graph, which may be the only one.
    first_call: Callable[[Graph], dict[str, Any]] | None = None


def algorithm(*, answers: Answers) -> Callable[[Callable[..., Any]], Algorithm]:
    """Makes a plugin of `search(graph, root, **options)`, where `root` indexes `graph.offsets`.

    It returns levels or a mask, or a tuple of levels and parents. If it takes `workers`, it is given them.
    """
    checked("answers", answers, Answers)

    def decorate(search: Callable[..., Any]) -> Algorithm:
        is_parallel = "workers" in inspect.signature(search).parameters

        def prepare(graph: Graph, team: BaseTeam, /, **options: Any) -> Prepared:
            options |= {"workers": team.size} if is_parallel else {}

            def answer(root: int) -> Answer:
                result = search(graph, root, **options)
                return Answer(*result) if isinstance(result, tuple) else Answer(result)

            return Prepared(answer)

        source_digest(search.__module__)
        return Algorithm(answers, prepare, search, is_parallel, "own")

    return decorate


def prepared_algorithm(
    *,
    answers: Answers,
    parallel: bool = True,
    engine: str = "team",
    needs: Package | Executable | None = None,
    first_call: Callable[[Graph], dict[str, Any]] | None = None,
) -> Callable[[Callable[..., Prepared]], Algorithm]:
    """Makes a plugin of `prepare(graph, team, **options)`, which is timed apart and knows no root.

    One that is not `parallel` gets a Team of one. With the engine "own" it brings its own threads, and
    takes only their number from the Team; with "cell" its Team is a Cell, and with "ranks" MPI ranks.
    """
    checked("answers", answers, Answers)
    checked("engine", engine, Literal[table.kinds()])

    def decorate(prepare: Callable[..., Prepared]) -> Algorithm:
        source_digest(prepare.__module__)
        return Algorithm(answers, prepare, prepare, parallel, engine, needs, first_call)

    return decorate


def graph_generator(generate: Callable[..., Graph]) -> GraphSource:
    """Makes a graph source of `generate(**options)`. If it takes `seed`, that follows the run's."""
    source_digest(generate.__module__)
    return GraphFunction(generate)
