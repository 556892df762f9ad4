"""Spreads a run's repeats over several processes, and puts their outcomes together."""

from dataclasses import replace

import numpy as np

from harness.running.trials import Trials
from harness.store.runs import Outcome, Table
from harness.support.arrays import Array


def repeats_in(process: int, trials: Trials) -> int:
    return (trials.repeats + trials.processes - 1 - process) // trials.processes


def part_for(process: int, trials: Trials) -> Trials:
    return replace(trials, repeats=repeats_in(process, trials), traced=trials.traced and not process)


def joined(parts: list[Outcome], trials: Trials) -> Outcome:
    """The rows go root by root, as from one process. Only the last part may have no trials."""
    if trials.processes == 1:
        return parts[0]
    timed = [part for part in parts if part.trials]
    last = next((part for part in reversed(parts) if part.status != "ok"), parts[-1])
    whole = replace(parts[0], status=last.status, details=last.details)
    whole.message = last.message or (whole.message if whole.status == "ok" else "")
    whole.imported = {file: digest for part in parts for file, digest in part.imported.items()}
    if not timed:
        return whole
    sizes = [len(part.trials["root"]) for part in timed]
    rows = _stacked([part.trials for part in timed], sizes) | {"process": np.arange(len(timed)).repeat(sizes)}
    positions = {root: at for at, root in enumerate(dict.fromkeys(rows["root"].tolist()))}
    order = np.argsort([positions[root] for root in rows["root"].tolist()], kind="stable")
    counters = _stacked([part.counters for part in timed], sizes) if whole.status in ("ok", "wrong") else {}
    whole.trials, whole.counters = ({name: each[name][order] for name in each} for each in (rows, counters))
    whole.prepare_seconds = float(np.median([part.prepare_seconds for part in timed]))
    return whole


def _stacked(tables: list[Table], sizes: list[int]) -> Table:
    """A counter that a process does not mention is 0."""

    def column(name: str, example: Array) -> Array:
        zeros = (np.zeros((size, *example.shape[1:]), example.dtype) for size in sizes)
        return np.concatenate([table.get(name, none) for table, none in zip(tables, zeros, strict=True)])

    return {name: column(name, array) for table in tables for name, array in table.items()}
