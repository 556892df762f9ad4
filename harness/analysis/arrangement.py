"""Sorts runs by graph and by contestant, which is an algorithm with its options and vertex order."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from harness.analysis.statistics import given_checksum, parameters, swept_keys
from harness.store.runs import Run
from harness.support.wording import counted

Key = TypeVar("Key", bound=Hashable)

_OF_METHOD = ("graph.order", "repeats", "warmup", "trace", "interleave")
_OF_SAMPLE = ("seed", "roots", "min_reach", "scaling")


def grouped(runs: Iterable[Run], key: Callable[[Run], Key]) -> dict[Key, list[Run]]:
    groups = defaultdict(list)
    for run in runs:
        groups[key(run)].append(run)
    return dict(groups)


def text_of(value: Any) -> str:
    """As a command line has it."""
    if isinstance(value, bool) or value is None:
        return json.dumps(value)
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def machine_name(machine: str) -> str:
    """In a sentence."""
    return "the host" if machine == "host" else machine


def factors(run: Run) -> dict[str, str]:
    """All that makes it one contestant."""
    values = parameters(run).items()
    own = {
        key: value for key, value in values if key.startswith(("algorithm.", "machine.")) or key in _OF_METHOD
    }
    return {"algorithm": run.algorithm} | {key: text_of(value) for key, value in own.items()}


class Series(NamedTuple):
    """Valid runs that differ only in their workers, the fewest first."""

    graph: str
    contestant: str
    runs: list[Run]

    @property
    def is_weak(self) -> bool:
        return bool(self.runs[0].config.get("scaling") == "weak")


class Contest(NamedTuple):
    """The runs with so many workers. A contestant that only ever has one takes part in every contest."""

    machine: str
    timing: str
    workers: int
    contestants: list[str]
    runs: dict[str, dict[str, Run]]  # by graph and contestant, failed ones too

    @property
    def row_noun(self) -> str:
        """A graph has several rows if it was searched from several sets of roots."""
        graphs = {given_checksum(next(iter(row.values()))) for row in self.runs.values()}
        return "graph" if len(graphs) == len(self.runs) else "case"

    @property
    def setting(self) -> str:
        serial = {
            name for row in self.runs.values() for name, run in row.items() if run.workers_used < self.workers
        }
        exceptions = f" (one for {', '.join(sorted(serial))})" * bool(serial)
        return f"{counted(self.workers, 'worker')}{exceptions} of {machine_name(self.machine)}"


class Arena:
    """The runs on one machine. Only those can be compared."""

    def __init__(self, runs: list[Run]) -> None:
        self.runs, self.machine, self.timing = runs, runs[0].machine, runs[0].timing

    @cached_property
    def _contestants(self) -> dict[str, str]:
        """By the runs' keys. A name has the factors in which that algorithm's runs differ."""
        names, orders = {}, {factors(run)["graph.order"] for run in self.runs}
        machines = [key for key in swept_keys(self.runs) if key.startswith("machine.")]
        for algorithm, own in grouped(self.runs, lambda run: run.algorithm).items():
            known = [factors(run) for run in own]
            keys = [
                key
                for key in dict.fromkeys(key for each in known for key in each)
                if len({each.get(key) for each in known}) > 1
            ]
            keys = list(dict.fromkeys([*keys, *machines, *["graph.order"] * (len(orders) > 1)]))
            for run, values in zip(own, known, strict=True):
                names[run.key] = _with(algorithm, {key: values[key] for key in keys if key in values})
        return names

    @cached_property
    def _graphs(self) -> dict[str, str]:
        """By the runs' keys. A graph that weak scaling grows keeps one name."""
        names, checksums = {}, defaultdict[str, list[str]](list)
        for graph, own in grouped(self.runs, lambda run: run.graph).items():
            keys = [key for key in swept_keys(own) if key.startswith("graph.") or key in _OF_SAMPLE]
            keys = [key for key in keys if key not in ("graph.order", "graph.path")]
            for run in own:
                values = parameters(run)
                shown = {
                    key: values.get(key) for key in keys if (key, values.get(key)) != ("scaling", "strong")
                }
                shown |= (
                    {"root": run.config["root"]}
                    if len({str(each.config["root"]) for each in own}) > 1
                    else {}
                )
                name = _with(graph, {key: text_of(value) for key, value in shown.items()})
                checksum = given_checksum(run) * (values["scaling"] == "strong")
                checksums[name] += [checksum] * (checksum not in checksums[name])
                number = checksums[name].index(checksum) + 1  # files of one name may hold different graphs
                names[run.key] = name + f" #{number}" * (number > 1)
        return names

    def contestant_of(self, run: Run) -> str:
        return self._contestants[run.key]

    def graph_of(self, run: Run) -> str:
        return self._graphs[run.key]

    def series(self) -> list[Series]:
        valid = (run for run in self.runs if run.outcome.status == "ok")
        found = []
        for names, own in grouped(valid, lambda run: (self.graph_of(run), self.contestant_of(run))).items():
            if len(by_workers := {run.workers_used: run for run in own}) > 1:
                found.append(Series(*names, [by_workers[workers] for workers in sorted(by_workers)]))
        return found

    def contests(self) -> list[Contest]:
        """The one with the most workers comes last. Weak scaling's graphs may repeat the others."""
        most = Counter[str]()
        runs = [run for run in self.runs if run.config.get("scaling") != "weak"] or self.runs
        for run in runs:
            most[self.contestant_of(run)] = max(most[self.contestant_of(run)], run.workers_used)
        return [self._contest(runs, workers, most) for workers in sorted({run.workers_used for run in runs})]

    def _contest(self, runs: list[Run], workers: int, most: Counter[str]) -> Contest:
        rows: defaultdict[str, dict[str, Run]] = defaultdict(dict)
        for run in sorted(runs, key=lambda run: run.workers == workers):
            is_serial = most[self.contestant_of(run)] == 1
            has_size = run.config.get("scaling") != "weak" or run.workers == workers
            if (run.workers_used == workers or is_serial) and has_size:
                rows[self.graph_of(run)][self.contestant_of(run)] = run
        names = [name for name in most if any(name in row for row in rows.values())]
        graphs = dict.fromkeys(map(self.graph_of, self.runs))
        return Contest(
            self.machine, self.timing, workers, names, {each: rows[each] for each in graphs if each in rows}
        )


def arenas(runs: list[Run]) -> list[Arena]:
    return list(map(Arena, grouped(runs, lambda run: (run.machine, run.timing)).values()))


def _with(name: str, values: dict[str, str]) -> str:
    details = ", ".join(f"{key.rpartition('.')[2]}={value}" for key, value in values.items())
    return name + f" ({details})" * bool(details)
