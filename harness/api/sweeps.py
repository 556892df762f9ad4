"""`harness.run`: the command `run`, called from Python."""

import contextlib
import sys
import threading
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from harness.analysis.frames import trials_frame
from harness.analysis.tuning import Tuning
from harness.config import built_in, catalogue, discovery
from harness.config.given import plan_with, with_objects
from harness.config.overrides import key_of
from harness.config.plan import SweeperChosenError
from harness.config.session import USUAL
from harness.config.sweepers import space_of
from harness.graph.graph import Graph
from harness.graph.interop import wrong_kind
from harness.plugin.declaration import Algorithm
from harness.running import launchers
from harness.running.reporters import LoggingReporter
from harness.running.sweep import Sweep
from harness.store.runs import Run
from harness.support.errors import InputError, type_name

_one_at_a_time = threading.Lock()  # Hydra's state is global, and two sweeps would share the cores


def run(
    *overrides: str | Sequence[str],
    graph: Graph | None = None,
    algorithm: Algorithm | str | Iterable[Algorithm | str] | None = (),
) -> pd.DataFrame:
    """Runs a sweep as `bfs-harness run -m` does. It validates and stores each run, and prints nothing.

    Args:
        overrides: the command line's keys, one in each string, or a list of such strings.
        graph: a `harness.Graph`, in place of "graph=NAME".
        algorithm: a name or a plugin, or a list of them, in place of "algorithm=NAME". A plugin that the
            notebook or script defines can also be named like any other.

    Returns:
        The frame that `load_results` gives for these runs, with their folder in `frame.attrs["out"]`.
        With a sweeper, `frame.attrs["best"]` has the overrides that it found fastest.
        A run that is not ok gives a warning, and shows in the column `status`.

    Example:
        >>> path = Graph.from_edges([0, 1], [1, 2])
        >>> frame = run("root=0,1", "repeats=1", graph=path, algorithm="serial_bfs")
        >>> frame["depth"].tolist()
        [2, 1]
    """
    if graph is not None and not isinstance(graph, Graph):
        by_name = '; a name is given as "graph=NAME"' * isinstance(graph, str)
        raise InputError(f"{wrong_kind('graph= takes a harness.Graph', graph)}{by_name}")
    words, chosen = _words(overrides), _algorithms(algorithm)
    if chosen and "algorithm" in map(key_of, words):
        raise InputError("algorithm is given twice; algorithm= takes a list of names and functions")
    names = list(map(_name_of, chosen))
    words += [f"algorithm={','.join(names)}"] * bool(names)
    own = _defined_by_caller() | _plugins_among(chosen)
    notes = _Notes()
    with _one_at_a_time:
        discovery.forget()
        try:
            runs, attributes = _carry_out(words, own, graph, notes)
        finally:
            discovery.forget()
            for text in notes.warnings:
                warnings.warn(text, stacklevel=2)
    frame = trials_frame(runs)
    frame.attrs.update(attributes)
    return frame


def _carry_out(
    overrides: list[str], own: dict[str, Algorithm], graph: Graph | None, notes: "_Notes"
) -> tuple[list[Run], dict[str, Any]]:
    for problem in catalogue.problems():
        notes.warn(problem)
    command = ["bfs-harness", "run", "-m", *overrides]
    overrides = with_objects(overrides, own, graph, notes.warn)
    jobs = None
    with contextlib.suppress(SweeperChosenError):
        jobs = plan_with(overrides, notes.warn)
    if jobs is None:
        tuning = Tuning(space_of(overrides, USUAL), USUAL, notes, command)
        tuning.carry_out()
        runs, attributes = list(tuning.runs.values()), {"out": str(tuning.folder), "best": tuning.best()}
    else:
        sweep = Sweep(jobs, notes, command=command)
        runs, attributes = sweep.in_order(launchers.runs_of(sweep, jobs)), {"out": str(sweep.folder)}
    for each in runs:
        if each.outcome.status != "ok":
            notes.warn(f"{each.failure}\n{each.outcome.details}".strip())
    return runs, attributes


def _words(overrides: Iterable[object]) -> list[str]:
    words = [word for each in overrides for word in (each if isinstance(each, list | tuple) else [each])]
    for word in words:
        if not isinstance(word, str):
            keyword = {Graph: "graph", Algorithm: "algorithm"}.get(type(word))
            advice = f"; pass it as {keyword}=" if keyword else ""
            raise InputError(f'an override is text, such as "roots=4", not {type_name(word)}{advice}')
    return [str(word) for word in words if word not in ("-m", "--multirun")]


def _algorithms(given: Any) -> list[Any]:
    if isinstance(given, Mapping):
        raise InputError('algorithm= takes no mapping; give an option as an override, "algorithm.NAME=VALUE"')
    if isinstance(given, str | bytes) or not isinstance(given, Iterable) or getattr(given, "ndim", 1) != 1:
        return [] if given is None else [given]
    return sorted(given, key=_name_of) if isinstance(given, set | frozenset) else list(given)


def _plugins_among(chosen: list[Any]) -> dict[str, Algorithm]:
    plugins: dict[str, Algorithm] = {}
    for each in chosen:
        if isinstance(each, Algorithm) and plugins.setdefault(_name_of(each), each) is not each:
            raise InputError(
                f"two algorithms are called {_name_of(each)}; rename one, or sweep over an option"
            )
    return plugins


def _name_of(algorithm: object) -> str:
    if isinstance(algorithm, Algorithm):
        name = algorithm.definition.__name__
        if not name.isidentifier() or name in built_in.files("algorithm"):
            raise InputError(f"your algorithm needs a name of its own, not {name}")
        return name
    if not isinstance(algorithm, str):
        raise InputError(
            f"algorithm= takes names, and functions that are decorated with harness.plugin's algorithm or "
            f"prepared_algorithm, not {type_name(algorithm)}"
        )
    return algorithm


def _defined_by_caller() -> dict[str, Algorithm]:
    """In the cells of a notebook, or at the top of a script."""
    main = sys.modules["__main__"]  # which has another name in a process that multiprocessing has spawned
    return {
        name: member
        for name, member in vars(main).items()
        if isinstance(member, Algorithm) and member.definition.__module__ == main.__name__ and name[0] != "_"
    }


class _Notes(LoggingReporter):
    """Keeps the warnings, so that they can point at the caller's line."""

    def __init__(self) -> None:
        self.warnings: dict[str, None] = {}

    def warn(self, text: str) -> None:
        self.warnings[text] = None
