"""The core meets algorithms, graph sources and machines only here, through the `_target_` of their config."""

import functools
import inspect
import pkgutil
from dataclasses import MISSING, dataclass, fields
from typing import Any, Generic, TypeVar

from harness.config import catalogue, discovery
from harness.config.moved_targets import current_target
from harness.engines.interface import Engine
from harness.engines.machine import Machine
from harness.engines.table import ENGINES, NoEngine
from harness.graph.sources import GraphSource
from harness.plugin.declaration import Algorithm
from harness.support.errors import InputError
from harness.support.options import checked_options

Target = TypeVar("Target")

BASELINES = {"levels": "serial_bfs", "reached": "serial_dfs"}


@dataclass(frozen=True)
class Choice(Generic[Target]):
    """A graph source, an algorithm or a machine, with its checked options."""

    name: str
    target: Target
    options: dict[str, Any]
    path: str = ""  # the `_target_` by which a config names it

    @property
    def config(self) -> dict[str, Any]:
        """As a run file has it."""
        return {"name": self.name, "_target_": self.path} | self.options


def choose_algorithm(name: str, config: dict[str, Any]) -> Choice[Algorithm]:
    algorithm, options = _resolve(config, Algorithm)
    options = checked_options(algorithm.definition, options, "algorithm.")
    return Choice(name, algorithm, options, config["_target_"])


def named_algorithm(name: str, **options: Any) -> Choice[Algorithm]:
    return choose_algorithm(name, catalogue.entry("algorithm", name) | options)


def baseline_for(algorithm: Choice[Algorithm]) -> Choice[Algorithm]:
    """The serial search that answers the same question, with parents if asked, and with marks as wide."""
    if algorithm.target.answers == "levels":
        return _baseline(BASELINES["levels"], parents=bool(algorithm.options.get("parents")))
    return _baseline(
        BASELINES["reached"], visited_bytes=4 if algorithm.options.get("visited_bytes") == 4 else 1
    )


_baseline = functools.cache(named_algorithm)


def choose_graph(name: str, config: dict[str, Any]) -> Choice[GraphSource]:
    source, options = _resolve(config, GraphSource)
    return Choice(name, source, source.check(options), config["_target_"])


def declares_order(config: dict[str, Any]) -> bool:
    """A user's generator may have an option of that name, and then keeps it."""
    return "order" in inspect.signature(_resolve(config, GraphSource)[0].declaration).parameters


def choose_machine(name: str, config: dict[str, Any]) -> Choice[Machine]:
    kind, options = _resolve(config, type)
    if not issubclass(kind, Machine):
        raise InputError(f"machine={name} does not name a kind of machine in its _target_")
    required = (field.name for field in fields(kind) if field.default is field.default_factory is MISSING)
    if missing := [key for key in required if key not in options]:
        raise InputError(f"machine={name} lacks {', '.join(missing)}")
    options = checked_options(kind, options, "machine.")
    return Choice(name, kind(**options), options, config["_target_"])


def named_machine(name: str, **options: Any) -> Choice[Machine]:
    return choose_machine(name, catalogue.entry("machine", name) | options)


def choose_engine(kind: str, machine: Machine) -> Engine:
    """`kind` is what the algorithm asks for. The engine is handed all that it needs of the config."""
    engine = ENGINES.get((kind, type(machine)))
    if engine is None:
        return NoEngine(machine, machine, discovery.discover, kind=kind)
    prices = named_machine(engine.priced_by).target if engine.priced_by else machine
    return engine(machine, prices, discovery.discover)


def _resolve(config: dict[str, Any], kind: type) -> tuple[Any, dict[str, Any]]:
    options = dict(config)
    path = current_target(str(options.pop("_target_", "")))
    try:
        target = pkgutil.resolve_name(path)
    except (ImportError, AttributeError, ValueError) as error:
        raise InputError(f"cannot load {path!r}: {error}") from None
    if not isinstance(target, kind):
        raise InputError(f"{path} is not a decorated {kind.__name__}")
    return target, options
