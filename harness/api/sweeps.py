"""`harness.run`: the command `run`, called from Python."""

import sys
import threading
import warnings
from collections.abc import Sequence

import pandas as pd

from harness.analysis.frames import trials_frame
from harness.config import built_in, catalogue, discovery
from harness.config.given import is_given, plan_with
from harness.config.overrides import key_of
from harness.config.plan import launcher_of
from harness.config.session import USUAL
from harness.graph.graph import Graph
from harness.plugin.declaration import Algorithm
from harness.running import launchers
from harness.running.reporters import LoggingReporter
from harness.running.sweep import Sweep
from harness.store.runs import Run
from harness.support.errors import InputError

_one_at_a_time = threading.Lock()  # Hydra's state is global, and two sweeps would share the cores


def run(
    *overrides: str, graph: Graph | None = None, algorithm: Algorithm | str | Sequence[Algorithm | str] = ()
) -> pd.DataFrame:
    """Takes the command line's keys, and sweeps where there are several values.

    Returns the frame that `load_results` gives for these runs, with their folder in `frame.attrs["out"]`.
    An algorithm that the notebook or script defines can be named like any other, or passed as `algorithm`.
    """
    if graph is not None and not isinstance(graph, Graph):
        advice = (
            'a name is given as "graph=NAME"'
            if isinstance(graph, str)
            else "see Graph.from_networkx and from_scipy"
        )
        raise InputError(
            f"graph= takes a harness.Graph, not {type(graph).__module__}.{type(graph).__name__}; {advice}"
        )
    for override in overrides:
        if not isinstance(override, str):
            raise InputError(f'an override is text, such as "roots=4", not {type(override).__name__}')
    chosen = list(algorithm) if isinstance(algorithm, list | tuple) else [algorithm]
    if chosen and "algorithm" in map(key_of, overrides):
        raise InputError("algorithm is given twice; algorithm= takes a list of names and functions")
    names = list(map(_name_of, chosen))
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"two algorithms are called {name}; rename one, or sweep over an option")
    words = [word for word in overrides if word not in ("-m", "--multirun")]
    words += [f"algorithm={','.join(names)}"] * bool(names)
    own = _defined_by_caller() | {
        name: each for name, each in zip(names, chosen, strict=True) if isinstance(each, Algorithm)
    }
    notes = _Notes()
    with _one_at_a_time:
        discovery.forget()
        try:
            runs, folder = _carry_out(words, own, graph, notes)
        finally:
            discovery.forget()
            for text in notes.warnings:
                warnings.warn(text, stacklevel=2)
    frame = trials_frame(runs)
    frame.attrs["out"] = folder
    return frame


def _carry_out(
    overrides: list[str], own: dict[str, Algorithm], graph: Graph | None, notes: "_Notes"
) -> tuple[list[Run], str]:
    for problem in catalogue.problems():
        notes.warn(problem)
    jobs = plan_with(overrides, own, graph, notes.warn)
    uses_objects = any(is_given(job.config[part]) for job in jobs for part in ("graph", "algorithm"))
    if uses_objects and launcher_of(overrides, USUAL):
        raise InputError("a launcher's processes cannot see this program's objects; put them in files")
    sweep = Sweep(jobs, notes, command=["bfs-harness", "run", "-m", *overrides])
    runs = list(launchers.runs_of(sweep, jobs, overrides))
    for each in runs:
        if each.outcome.status != "ok":
            notes.warn(f"{each.failure}\n{each.outcome.details}".strip())
    return runs, str(sweep.folder)


def _name_of(algorithm: object) -> str:
    if isinstance(algorithm, Algorithm):
        name = algorithm.definition.__name__
        if not name.isidentifier() or name in built_in.files("algorithm"):
            raise InputError(f"your algorithm needs a name of its own, not {name}")
        return name
    if not isinstance(algorithm, str):
        raise InputError(
            f"algorithm= takes names, and functions that are decorated with harness.plugin's algorithm or "
            f"prepared_algorithm, not {type(algorithm).__name__}"
        )
    return algorithm


def _defined_by_caller() -> dict[str, Algorithm]:
    """In the cells of a notebook, or at the top of a script."""
    return {
        name: member
        for name, member in vars(sys.modules["__main__"]).items()
        if isinstance(member, Algorithm) and member.definition.__module__ == "__main__" and name[0] != "_"
    }


class _Notes(LoggingReporter):
    """Keeps the warnings, so that they can point at the caller's line."""

    def __init__(self) -> None:
        self.warnings: dict[str, None] = {}

    def warn(self, text: str) -> None:
        self.warnings[text] = None
