"""Short names that tell runs apart."""

from collections import Counter
from operator import attrgetter
from typing import Any

from harness.analysis.arrangement import grouped
from harness.analysis.statistics import parameters, swept_keys
from harness.analysis.table import flag
from harness.store.runs import Run
from harness.support.wording import counted

_PARTS = ("graph", "algorithm", "machine")
_SAMPLE_KEYS = ("seed", "root", "scaling")


class Labels:
    """A name, and those of its parameters that differ among the given runs."""

    def __init__(self, runs: list[Run]) -> None:
        self._keys: dict[tuple[str, str], list[str]] = {}
        self._usual: dict[tuple[str, str], Any] = {}
        self._settings = [key for key in swept_keys(runs) if "." not in key or key == "graph.path"]
        self._samples = {
            graph: [key for key in _SAMPLE_KEYS if len({str(_value(run, key)) for run in own}) > 1]
            for graph, own in grouped(runs, attrgetter("graph")).items()
        }
        for part in _PARTS:
            for name, own in grouped(runs, attrgetter(part)).items():
                keys = [key for key in swept_keys(own) if key.startswith(f"{part}.") and key != "graph.path"]
                self._keys[part, name] = keys
                for key in keys if part == "algorithm" else ():  # what most runs have goes without saying
                    ((text, count),) = Counter(_text(parameters(run).get(key)) for run in own).most_common(1)
                    self._usual[name, key] = text if 2 * count > len(own) else None

    def of(self, run: Run, part: str) -> str:
        name, values = getattr(run, part), parameters(run)
        texts = {key: _text(values.get(key)) for key in self._keys[part, name]}
        shown = (
            f"{key.partition('.')[2]}={text}"
            for key, text in texts.items()
            if text != self._usual.get((name, key))
        )
        return ", ".join([name, *shown])

    def settings(self, run: Run) -> str:
        """What else tells it from the others, such as the seed; and its root, if that was named."""
        values = parameters(run) | {"root": run.config["root"]}
        keys = [key for key in (*self._settings, "root") if values.get(key) is not None]
        return ", ".join(f"{key}={values[key]}" for key in keys)

    def place(self, run: Run) -> str:
        """Equal for runs whose times may share a curve: the graph, its roots and the machine's options."""
        sample = "".join(f", {key}={_value(run, key)}" for key in self._samples[run.graph])
        sample = sample.replace(", scaling=strong", "")
        return self.of(run, "graph") + sample + self.of(run, "machine").removeprefix(run.machine)

    def title(self, run: Run) -> str:
        workers = counted(run.workers_used, "worker")
        subject = f"{self.of(run, 'algorithm')} on {self.of(run, 'graph')}"
        return f"{subject}; {run.machine}, {workers}, {run.timing}" + ", on shared cores" * bool(flag(run))


def _value(run: Run, key: str) -> Any:
    return (run.config | parameters(run))[key]


def _text(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)
