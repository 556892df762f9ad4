"""The figures that sum up a run, and the parameters that tell runs apart."""

import json
import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from harness.analysis.counted_roots import by_root, medians, with_baseline
from harness.config.jobs import NOT_OF_RESULT
from harness.store.runs import Run

# These have columns of their own, or do not bear on the result.
_NOT_PARAMETERS = ("name", "_target_", "workers", "root", "binary", *NOT_OF_RESULT)
_UNLESS_GIVEN = {"graph.order": "given", "scaling": "strong", "processes": 1}
_LATER = ("machine.placement", "machine.memory")  # which a run of an earlier release lacks


@dataclass(frozen=True)
class Summary:
    """NaN stands for a figure that the run does not have."""

    median_seconds: float = math.nan
    spread: float = math.nan  # the interquartile range, as a share of the median
    mteps: float = math.nan  # the harmonic mean, as Graph500 has it
    speedup: float = math.nan  # the baseline's median times over all roots, divided by this run's


def summarise(run: Run) -> Summary:
    if run.outcome.status != "ok":
        return Summary()
    seconds, edges = (by_root(run, run.outcome.trials[name]) for name in ("seconds", "edges"))
    low, median, high = np.percentile(seconds, [25, 50, 75])
    paired = with_baseline(run)
    own, baseline = (
        medians(paired, paired.outcome.trials[name]).sum() for name in ("seconds", "baseline_seconds")
    )
    return Summary(
        median_seconds=float(median),
        spread=float((high - low) / median) if seconds.size > 1 else math.nan,
        mteps=float(1e-6 / np.mean(seconds / edges)) if edges.all() else 0.0,
        speedup=float(baseline / own),
    )


def parameters(run: Run) -> dict[str, Any]:
    """The config under dotted keys."""
    flat = {}
    for key, value in run.config.items():
        for name, item in value.items() if isinstance(value, dict) else [(key, value)]:
            if name not in _NOT_PARAMETERS:
                flat[f"{key}.{name}" if isinstance(value, dict) else key] = item
    return flat | {key: value for key, value in _UNLESS_GIVEN.items() if key not in flat}


def identity(run: Run) -> str:
    """Equal for runs that ask the same question, whatever code, host and number of repeats answered it."""
    values = parameters(run)
    asked = {key: value for key, value in values.items() if key.startswith(("algorithm.", "machine."))}
    asked = {key: value for key, value in asked.items() if key not in _LATER or value is not None}
    roots = [run.config.get(key) for key in ("root", "roots", "seed", "min_reach")]
    subject = [run.graph, run.graph_summary["checksum"], run.algorithm, run.machine, run.workers]
    kind = [values["graph.order"], values["scaling"]]
    return json.dumps([subject, roots, asked, kind], sort_keys=True)


def given_checksum(run: Run) -> str:
    """Of its graph before any renumbering."""
    return str(run.graph_summary.get("given_checksum", run.graph_summary["checksum"]))


def method(run: Run) -> str:
    """Equal for runs that were timed in the same way."""
    values = parameters(run)
    return json.dumps([values.get(key) for key in ("repeats", "processes", "warmup", "trace", "interleave")])


def swept_keys(runs: list[Run]) -> list[str]:
    """The keys whose value differs between runs. A graph's are compared only with the same graph's."""
    seen: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
    for run in runs:
        for key, value in parameters(run).items():
            owner = getattr(run, key.partition(".")[0]) if "." in key else ""
            # A graph seed that merely follows `seed` is not a second parameter.
            follows = key == "graph.seed" and value == run.config["seed"]
            seen[key, owner].add("seed" if follows else json.dumps(value))
    return list(dict.fromkeys(key for (key, _), values in seen.items() if len(values) > 1))
