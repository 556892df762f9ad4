"""Which roots of a run enter its figures.

A directed graph has roots that reach next to nothing. Such a search times the start-up alone, and one of
them would decide a harmonic mean.
"""

from dataclasses import replace

import numpy as np

from harness.store.runs import Run
from harness.support.arrays import Array

_LEAST_SHARE = 0.01  # of the edges that the run's best root reaches


def by_root(run: Run, values: Array) -> Array:
    """Of a value for each trial: a row for each root that counts, and a column for each repeat."""
    return np.asarray(values.reshape(-1, run.config["repeats"])[_counts(run)])


def medians(run: Run, values: Array) -> Array:
    """Likewise, with a column for the median of each of the run's processes."""
    rows = by_root(run, values).astype(float)
    processes = run.outcome.trials.get("process", np.zeros(rows.shape[1], int))[: rows.shape[1]]
    return np.stack([np.median(rows[:, processes == each], axis=1) for each in np.unique(processes)], axis=1)


def with_baseline(run: Run) -> Run:
    """If the serial search ran out of time, the run with only the roots that it finished."""
    trials, repeats = run.outcome.trials, run.config["repeats"]
    is_known = np.isfinite(trials["baseline_seconds"].reshape(-1, repeats).sum(axis=1))
    if is_known.all() or not is_known[_counts(run)].any():
        return run
    kept = {name: values[is_known.repeat(repeats)] for name, values in trials.items()}
    return replace(run, outcome=replace(run.outcome, trials=kept))


def lacking_baseline(run: Run) -> str:
    """A sentence on that, if so."""
    if run.outcome.status != "ok" or (part := with_baseline(run)) is run:
        return ""
    some, every = (len(each.outcome.trials["root"]) // run.config["repeats"] for each in (part, run))
    return (
        f"speed-ups on {run.graph} are from {some} of {every} roots, since the serial search ran out of time"
    )


def left_out(run: Run) -> str:
    """A sentence on the roots that do not count, if there are any."""
    if run.outcome.status != "ok" or (counts := _counts(run)).all():
        return ""
    few = int((~counts).sum())
    return (
        f"the figures of {run.graph} leave out {few} of {len(counts)} roots, which reach{'es' * (few == 1)} "
        f"less than {_LEAST_SHARE:.0%} of the edges that the best root does"
    )


def _counts(run: Run) -> Array:
    edges = run.outcome.trials["edges"][:: run.config["repeats"]]
    if run.config.get("summary") == "graph500":  # its specification counts every root that has an edge
        return np.ones(len(edges), np.bool_)
    return np.asarray(edges >= _LEAST_SHARE * edges.max())
