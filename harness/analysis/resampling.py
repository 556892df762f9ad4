"""A run's figures with their errors. The samples are its roots and its processes, or else its repeats."""

import numpy as np

from harness.analysis.counted_roots import by_root, medians, with_baseline
from harness.analysis.estimates import DRAWS, LEAST_SAMPLE, Estimate, of_mean, of_median
from harness.analysis.statistics import given_checksum
from harness.store.runs import Run
from harness.support.arrays import Array


def seconds(run: Run) -> Estimate:
    """The mean over the roots of each root's median time."""
    return _estimate(run, run.outcome.trials["seconds"])


def baseline_seconds(run: Run) -> Estimate:
    """Between roots, the serial search's noise shows in its medians. With one root it takes its trials."""
    trials = run.outcome.trials
    serial = medians(run, trials["baseline_seconds"]).ravel()
    if len(serial) > 1:
        return _estimate(run, trials["baseline_seconds"])
    if run.timing == "modelled":  # one worker has no schedule to vary
        return Estimate(float(serial[0]), {})
    if "baseline_trial_seconds" not in trials or np.isnan(serial[0]):
        return Estimate(float(serial[0]), {}, is_error_known=False)
    (times,) = by_root(run, trials["baseline_trial_seconds"])
    # The serial search may have had more repeats than this run has rows for.
    return of_median(times[~np.isnan(times)])._replace(value=float(serial[0]))


def speedup(run: Run) -> Estimate:
    paired = with_baseline(run)
    return baseline_seconds(paired) / seconds(paired)


def mteps(run: Run) -> Estimate:
    """The harmonic mean over the roots, at each root's median time."""
    trials = run.outcome.trials
    if not by_root(run, trials["edges"]).all():
        return Estimate(0, {})
    pace = _estimate(run, trials["seconds"] / np.maximum(trials["edges"], 1))
    # With no median to remove them, rare slow trials move the true mean, and most samples lack them.
    is_robust = run.timing == "modelled" or run.config["repeats"] >= LEAST_SAMPLE * run.config.get(
        "processes", 1
    )
    return Estimate(1e-6, {}, is_robust) / pace


def counter_draws(run: Run, name: str) -> Array:
    """Like `Estimate.draws`, of the mean over the roots. An array for the workers is summed."""
    counts = run.outcome.counters[name]
    totals = counts.reshape(len(counts), -1).sum(axis=1)
    if ((seen := by_root(run, totals)) > 0).all():
        return _estimate(run, totals).draws()
    # Without a logarithm, the trials themselves are the draws.
    return np.append(np.median(seen, axis=1).mean(), np.resize(seen, DRAWS))


def _estimate(run: Run, values: Array) -> Estimate:
    table, errors = medians(run, values), dict[bytes, Array]()
    if table.size == 1:
        return of_median(by_root(run, values)[0].astype(float))
    if table.shape[0] > 1:
        roots = by_root(run, run.outcome.trials["root"])[:, 0].tolist()
        errors |= of_mean(table.mean(axis=1), ascii([given_checksum(run), roots]).encode()).errors
    if table.shape[1] > 1:  # named by its values, so a figure that is divided by itself has no error
        errors |= of_mean(table.mean(axis=0), table.tobytes()).errors
    return Estimate(float(table.mean()), errors)
