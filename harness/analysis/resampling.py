"""Confidence intervals by the bootstrap. An estimate is an array: the value, and then its resamples."""

import functools

import numpy as np

from harness.analysis import counted_roots
from harness.store.runs import Run
from harness.support.arrays import Array

RESAMPLES = 1000


def seconds(run: Run) -> Array:
    """The mean over the roots of each root's median time."""
    return _resampled(run, run.outcome.trials["seconds"])


def baseline_seconds(run: Run) -> Array:
    return _resampled(run, run.outcome.trials["baseline_seconds"])


def speedup(run: Run) -> Array:
    return np.asarray(baseline_seconds(run) / seconds(run))


def mteps(run: Run) -> Array:
    trials = run.outcome.trials
    with np.errstate(divide="ignore"):
        return np.asarray(1e-6 / _resampled(run, trials["seconds"] / trials["edges"]))


def counter(run: Run, name: str) -> Array:
    """The mean over the roots. An array for the workers is summed."""
    values = run.outcome.counters[name]
    return _resampled(run, values.reshape(len(values), -1).sum(axis=1))


def interval(estimate: Array | float) -> tuple[float, float, float]:
    """The value, and the ends of its 95% interval."""
    values = np.atleast_1d(np.asarray(estimate, float))
    low, high = np.percentile(values, [2.5, 97.5], method="nearest")
    return float(values[0]), float(min(low, values[0])), float(max(high, values[0]))


def _resampled(run: Run, values: Array) -> Array:
    """Runs with as many roots draw the same roots, so that a ratio is paired. Repeats are drawn apart."""
    by_root = counted_roots.by_root(run, values)
    roots, repeats = by_root.shape
    resamples = RESAMPLES if by_root.size <= 2000 else RESAMPLES // 10  # bounds the memory
    drawn = np.random.default_rng(list(run.key.encode())).integers(0, repeats, (resamples, roots, repeats))
    means = np.median(by_root[_drawn_roots(roots)[:resamples, :, None], drawn], axis=2).mean(axis=1)
    return np.append(np.median(by_root, axis=1).mean(), np.resize(means, RESAMPLES))


@functools.cache
def _drawn_roots(roots: int) -> Array:
    return np.random.default_rng(0).integers(0, roots, (RESAMPLES, roots))
