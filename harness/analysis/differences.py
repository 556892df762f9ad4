"""How two runs of one config differ."""

import sys
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from harness.engines.model.accounts import CONTENDED, SPENT
from harness.store.runs import Run

_ANSWERS = ("root", "valid", "reached", "depth", "edges")
_OF_TRACE = ("edges_examined", "rounds")
_HOST = ("host", "cpu", "affinity", "cores", "platform")
_SOFTWARE = ("commit", "harness_code", "plugin_code", "dependency", "mpi", "model")


def of_environment(old: Run, new: Run) -> list[str]:
    before, after = (
        {key: run.provenance.get(key) for key in (*_HOST, *_SOFTWARE)} | run.provenance["versions"]
        for run in (old, new)
    )
    return [
        f"{key}: {before.get(key)} -> {after.get(key)}"
        for key in before | after
        if before.get(key) != after.get(key)
    ]


def of_answers(old: Run, new: Run) -> list[str]:
    """Valid levels from one root of one graph are unique, so validity and coverage tell all."""
    if old.outcome.status != new.outcome.status:
        return [f"status: {old.outcome.status} -> {new.outcome.status} {new.outcome.message}".strip()]
    return list(_differing(old.outcome.trials, new.outcome.trials, _ANSWERS))


def of_graphs(old: Run, new: Run) -> list[str]:
    before, after = (run.graph_summary["checksum"] for run in (old, new))
    return [f"checksum: {before[:16]} -> {after[:16]}"] * (before != after)


def of_counters(old: Run, new: Run, is_deterministic: bool) -> tuple[list[str], list[str]]:
    """The names that must repeat exactly, and how they differ. Another model has other schedules."""
    times_repeat = old.timing == "modelled" and old.provenance.get("model") == new.provenance.get("model")
    counts_repeat = times_repeat or old.workers_used == 1 or is_deterministic
    parts = [of_counts(old, new)] * counts_repeat + [of_modelled_times(old, new)] * times_repeat
    return [name for names, _ in parts for name in names], [line for _, lines in parts for line in lines]


def of_counts(old: Run, new: Run) -> tuple[list[str], list[str]]:
    """The names of the counters that are not times, and how they differ."""
    before, after = (
        {name: getattr(run.outcome, name) for name in _OF_TRACE} | run.outcome.counters for run in (old, new)
    )
    names = [name for name, value in before.items() if value is not None and not _is_time(name)]
    return names, list(_differing(before, after, tuple(names)))


def of_modelled_times(old: Run, new: Run) -> tuple[list[str], list[str]]:
    """Likewise."""
    before, after = (
        run.outcome.counters | {"seconds": run.outcome.trials.get("seconds")} for run in (old, new)
    )
    names = [name for name in before if _is_time(name) and name != "wall_seconds"]
    return names, list(_differing(before, after, tuple(names)))


def _is_time(name: str) -> bool:
    return name.endswith("seconds") or name.startswith((SPENT, CONTENDED))


def _differing(before: Mapping[str, Any], after: Mapping[str, Any], names: tuple[str, ...]) -> Iterator[str]:
    for name in names:
        was, now = (np.asarray(table.get(name)) for table in (before, after))
        if not np.array_equal(was, now, equal_nan=was.dtype.kind == now.dtype.kind == "f"):
            shown = (np.array2string(each.ravel(), sys.maxsize, threshold=8) for each in (was, now))
            yield f"{name}: {' -> '.join(shown)}"
