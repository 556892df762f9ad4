"""One run's config, checked and turned into the objects that it names."""

import contextlib
from collections.abc import Callable
from dataclasses import MISSING, dataclass, field, fields, replace
from functools import cached_property
from typing import Annotated, Any, Literal

from harness.config import catalogue, user_modules
from harness.config.choices import (
    Choice,
    choose_algorithm,
    choose_engine,
    choose_graph,
    choose_machine,
    declares_order,
)
from harness.config.weak_scaling import grown
from harness.engines.interface import Engine
from harness.engines.machine import Machine
from harness.engines.ranks import allocation
from harness.graph.ordering import Order
from harness.graph.sources import GraphSource
from harness.plugin.declaration import Algorithm
from harness.plugin.requirements import AbsentError, BrokenError
from harness.support.errors import InputError
from harness.support.options import Between, Positive, Probability, Seed, Workers, checked, checked_options

Part = Literal["graph", "algorithm", "machine"]
PARTS: tuple[Part, ...] = ("graph", "algorithm", "machine")
NOT_OF_RESULT = ("out", "timeout", "summary", "columns")  # keys that change no run
Column = Literal["memory", "edges_examined", "rounds"]
MEASURED_REPEATS = 3
MOST_TRIALS = 10**7  # of one run, which keeps a row for each in memory

_CHOOSERS: dict[Part, Callable[[str, dict[str, Any]], Choice[Any]]] = {
    "graph": choose_graph,
    "algorithm": choose_algorithm,
    "machine": choose_machine,
}


@dataclass(frozen=True)
class Settings:
    """The top-level keys, which `conf/config.yaml` describes."""

    workers: Workers | None
    roots: Positive | None
    root: Any
    repeats: Annotated[int, Between(1, MOST_TRIALS)] | None
    warmup: Annotated[int, Between(0, MOST_TRIALS)]
    seed: Seed
    timeout: Annotated[float, Between(0.001, 1e6)] | None
    trace: bool
    out: str | None
    interleave: bool = False
    summary: Literal["table", "graph500", "rivals"] = "table"
    min_reach: Probability | None = None
    scaling: Literal["strong", "weak"] = "strong"
    columns: list[Column] = field(default_factory=list)
    processes: Annotated[int, Between(1, 1000)] = 1

    def __post_init__(self) -> None:
        if self.root is not None and (self.roots not in (None, 1) or self.min_reach):
            other = "min_reach" if self.min_reach else "roots"
            cause = f"root names one root and {other} asks for random ones"
            raise InputError(f"{cause}; give only one of the two, or set {other}=null")
        if self.repeats and self.repeats < self.processes:
            raise InputError(
                f"repeats={self.repeats} cannot be spread over processes={self.processes}; raise repeats, "
                "or set it to null"
            )
        if not self.trace and (counts := [name for name in self.columns if name != "memory"]):
            raise InputError(f"the column {counts[0]} is counted from the trace, so it needs trace=true")
        if self.min_reach and self.summary == "graph500":
            raise InputError("Graph500 takes any root with an edge; drop min_reach, or add summary=table")


@dataclass(frozen=True)
class Launch:
    """What one of Hydra's launchers needs to make a run."""

    overrides: list[str]  # which compose the run's config
    settings: dict[str, Any]  # the keys below `hydra` that the user has set for the launcher


@dataclass(frozen=True)
class Job:
    """All that is asked of one run. `dataclasses.replace` and the `with_` methods give a changed one."""

    graph: Choice[GraphSource]
    algorithm: Choice[Algorithm]
    machine: Choice[Machine]
    settings: Settings  # as they were given, so `workers` and `repeats` may be left to the machine
    launch: Launch | None = None  # None for a run that this process makes
    order: Order = "given"  # the key graph.order, which belongs to no source

    def with_settings(self, **changes: Any) -> "Job":
        return replace(self, settings=replace(self.settings, **checked_options(Settings, changes, "")))

    def with_options(self, part: Part, changes: dict[str, Any]) -> "Job":
        choice: Any = chosen(part, getattr(self, part).config | changes)
        return replace(self, **{part: choice})

    @property
    def config(self) -> dict[str, Any]:
        """As a run file has it, with the defaults filled in. `job_of` reads it."""
        parts: dict[str, Any] = {part: getattr(self, part).config for part in PARTS}
        parts["graph"] = parts["graph"] | ({} if self.order == "given" else {"order": self.order})
        return parts | vars(self.settings) | {"workers": self.workers, "repeats": self.repeats}

    @cached_property
    def sized_graph(self) -> Choice[GraphSource]:
        """The one to build. With weak scaling, `graph` has the size for one worker."""
        return grown(self.graph, self.workers) if self.settings.scaling == "weak" else self.graph

    @cached_property
    def engine(self) -> Engine:
        return choose_engine(self.algorithm.target.engine, self.machine.target)

    @cached_property
    def workers(self) -> int:
        return self.settings.workers or (
            self.engine.default_workers() if self.algorithm.target.parallel else 1
        )

    @property
    def repeats(self) -> int:
        is_measured = self.machine.target.timing == "measured"  # virtual time has no noise
        return self.settings.repeats or self.settings.processes * (MEASURED_REPEATS if is_measured else 1)

    @property
    def workers_used(self) -> int:
        return self.workers if self.algorithm.target.parallel else 1

    @property
    def refusal(self) -> str | None:
        reason = self.engine.refusal(self.workers_used) or self._against_processes
        return reason and f"{self.algorithm.name} cannot run on {self.machine.name}: {reason}"

    @property
    def _against_processes(self) -> str | None:
        if self.settings.processes == 1:
            return None
        if self.machine.target.timing == "modelled":
            return "a modelled time is the same in every process, so processes must be 1"
        if self.engine.uses_mpi and allocation.current():
            return "the ranks of your own mpiexec or srun cannot be started afresh, so processes must be 1"
        return None

    @property
    def reason_to_skip(self) -> str | None:
        return self.refusal or (str(self._found) if isinstance(self._found, AbsentError) else None)

    @property
    def breakage(self) -> BrokenError | None:
        return self._found if isinstance(self._found, BrokenError) else None

    @property
    def dependency(self) -> str | None:
        """The name and version of the outside software that the algorithm runs."""
        return self._found if isinstance(self._found, str) else None

    @cached_property
    def _found(self) -> str | AbsentError | BrokenError | None:
        needs = self.algorithm.target.needs
        try:
            return needs.version(self.algorithm.options) if needs and not self.refusal else None
        except (AbsentError, BrokenError) as error:
            return error


def job_of(config: dict[str, Any]) -> Job:
    """From a composed config, or from the one in a run file."""
    top = {key: value for key, value in config.items() if key not in PARTS}
    if missing := [
        key.name
        for key in fields(Settings)
        if key.default is key.default_factory is MISSING and key.name not in top
    ]:
        raise InputError(f"the config lacks {', '.join(missing)}; start it with defaults: [config, _self_]")
    settings = Settings(**checked_options(Settings, top, ""))
    of_graph = dict(config["graph"])
    order: Order = (
        "given" if declares_order(of_graph) else checked("graph.order", of_graph.pop("order", "given"), Order)
    )
    graph, algorithm, machine = (chosen(part, (config | {"graph": of_graph})[part]) for part in PARTS)
    job = Job(graph, algorithm, machine, settings, order=order)
    _ = job.sized_graph  # which refuses one that cannot grow
    return job


def chosen(part: Part, config: dict[str, Any]) -> Choice[Any]:
    """From that part's section of a config, which has its `name`."""
    return _CHOOSERS[part](config["name"], {key: config[key] for key in config if key != "name"})


def brought_up_to_date(stored: dict[str, Any]) -> dict[str, Any]:
    """A run's config, with users' plugins where they are now, and defaults for an algorithm's new keys.

    Graphs and machines need no defaults here, since their code has one for every later option.
    """
    return stored | {part: up_to_date(part, stored[part]) for part in ("graph", "algorithm")}


def up_to_date(part: str, config: dict[str, Any]) -> dict[str, Any]:
    """One section of such a config."""
    with contextlib.suppress(InputError):  # a plugin that is not here
        current = catalogue.entry(part, config["name"])
        targets = [str(entry.get("_target_")) for entry in (config, current)]
        if all(target.startswith(user_modules.PREFIX) for target in targets):
            config = config | {"_target_": targets[1]}
        if part == "algorithm" and config.get("_target_") == targets[1]:
            config = {key: current[key] for key in current if key != "defaults"} | config
    return config
