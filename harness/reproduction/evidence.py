"""What a claim's expression can use. Figures are estimates, as in `resampling`, and so are their sums."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from harness.analysis import resampling
from harness.store.runs import Run, read_run
from harness.support.arrays import Array


class Result(NamedTuple):
    config: dict[str, Any]
    run: Run | str  # or why there is none


Results = dict[str, list[Result]]  # for each experiment


class NotRunError(Exception):
    pass


class WrongRunError(Exception):
    pass


@dataclass
class Evidence:
    """Remembers the runs and the kinds of figure that an expression has used."""

    results: Results
    keys: dict[str, None] = field(default_factory=dict)
    kinds: set[str] = field(default_factory=set)

    def names(self) -> dict[str, Any]:
        return {
            "run": self.run,
            "median": _over(np.median),
            "least": _over(np.min),
            "most": _over(np.max),
            "count": _over(np.sum),
            "either": _either,
            "given": _given,
        }

    def run(self, experiment: str, **wanted: Any) -> "RunFigures":
        """The one run of the experiment with these values. `degree` finds `graph.degree`, and so on."""
        if not self.results[experiment]:
            raise NotRunError("its experiment is left out at this size")
        found = [
            result
            for result in self.results[experiment]
            if all(_value(result.config, key) == value for key, value in wanted.items())
        ]
        if len(found) > 1:
            raise LookupError(f"{len(found)} runs of {experiment} have {wanted}")
        if not found:
            raise NotRunError(
                f"no run of {experiment} has {', '.join(f'{key}={value}' for key, value in wanted.items())}"
            )
        if isinstance(run := found[0].run, str):
            raise NotRunError(run)
        self.keys[run.key] = None
        return RunFigures(run, self)


class RunFigures:
    def __init__(self, run: Run, evidence: Evidence) -> None:
        self.stored, self._evidence = run, evidence

    @property
    def is_valid(self) -> bool:
        """The one figure that a wrong run has."""
        self._evidence.kinds.add("counted")
        return self.stored.outcome.status != "wrong" and bool(self._use("counted"))

    @property
    def seconds(self) -> Array:
        return resampling.seconds(self._use(self.stored.timing))

    @property
    def speedup(self) -> Array:
        return resampling.speedup(self._use(self.stored.timing))

    @property
    def mteps(self) -> Array:
        """By Graph500's count, in which an undirected edge is one."""
        return resampling.mteps(self._use(self.stored.timing))

    @property
    def mega_arcs(self) -> Array:
        """Millions of adjacency entries a second, in which an undirected edge is two."""
        return self.mteps * (1 if self.stored.graph_summary["directed"] else 2)

    @property
    def edges(self) -> float:
        return float(self._use("counted").outcome.trials["edges"].mean())

    @property
    def levels(self) -> float:
        return float(self._use("counted").outcome.trials["depth"].mean() + 1)

    def counter(self, name: str) -> Array:
        """Where workers race, as for steals or duplicates, a modelled schedule decides the count."""
        is_scheduled = self.stored.timing == "modelled" and self.stored.workers_used > 1
        return resampling.counter(self._use("modelled" if is_scheduled else "counted"), name)

    def trace(self, name: str) -> Array:
        return self._traced(name, self.stored.timing)

    def counted(self, name: str) -> Array:
        """A counter, or an array of the trace, that neither holds a time nor depends on one."""
        if name in self._use("counted").outcome.counters:
            return resampling.counter(self.stored, name)
        return self._traced(name, "counted")

    def _traced(self, name: str, kind: str) -> Array:
        path = self._use(kind).path
        if path is None or name not in (trace := read_run(path, with_trace=True).outcome.trace):
            raise NotRunError(f"the trace of {self.stored.algorithm} has no {name}")
        return trace[name]

    def _use(self, kind: str) -> Run:
        self._evidence.kinds.add(kind)
        run, outcome = self.stored, self.stored.outcome
        if outcome.status != "ok":
            error = WrongRunError if outcome.status == "wrong" else NotRunError
            raise error(f"{outcome.status}: {run.algorithm} on {run.graph}: {outcome.message}")
        return run


def _over(reduce: Callable[..., Any]) -> Callable[[Iterable[Any]], Array]:
    return lambda estimates: np.asarray(reduce(np.broadcast_arrays(*estimates), axis=0))


def _either(estimates: Iterable[Any]) -> Array:
    """The first one's value, with an interval that covers all: for a choice that the paper leaves open."""
    each = [resampling.interval(estimate) for estimate in estimates]
    ends = (min(low for _, low, _ in each), max(high for _, _, high in each))
    return np.append(each[0][0], np.resize(ends, resampling.RESAMPLES))


def _given(condition: Any, otherwise: str) -> bool:
    if not np.atleast_1d(condition)[0]:
        raise NotRunError(otherwise)
    return True


def _value(config: dict[str, Any], key: str) -> Any:
    if key in config:
        return config[key]["name"] if isinstance(config[key], dict) else config[key]
    return next(
        (config[part][key] for part in ("algorithm", "graph", "machine") if key in config[part]), None
    )
