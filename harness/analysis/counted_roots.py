"""Which roots of a run enter its figures.

A directed graph has roots that reach next to nothing. Such a search times the start-up alone, and one of
them would decide a harmonic mean.
"""

import numpy as np

from harness.store.runs import Run
from harness.support.arrays import Array

_LEAST_SHARE = 0.01  # of the edges that the run's best root reaches


def by_root(run: Run, values: Array) -> Array:
    """Of a value for each trial: a row for each root that counts, and a column for each repeat."""
    return np.asarray(values.reshape(-1, run.config["repeats"])[_counts(run)])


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
