"""Ratios of times: between numbers of workers, between contestants, and to the best on each graph."""

import math
import statistics
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from harness.analysis import prediction, resampling
from harness.analysis.arrangement import Contest, Series, factors
from harness.analysis.estimates import Estimate
from harness.config.choices import BASELINES
from harness.store.runs import Run
from harness.support.arrays import Array
from harness.support.errors import InputError, nearest


class Bounded(NamedTuple):
    """The ends of its interval are NaN if it has none."""

    value: float
    low: float = math.nan
    high: float = math.nan

    def times(self, factor: float) -> "Bounded":
        return Bounded(*(factor * each for each in self))


def bounded(estimate: Estimate, run: Run, error: prediction.Error) -> Bounded:
    """With the model's error if the run has one, and otherwise with a confidence interval."""
    ends = prediction.interval(estimate, error) if prediction.is_predicted(run) else estimate.interval()
    return Bounded(estimate.value, *ends or ())


def interval_name(run: Run) -> str:
    return prediction.NAME if prediction.is_predicted(run) else "95% confidence interval"


def time_ratio(pairs: Sequence[tuple[Run, Run]]) -> Bounded:
    """The geometric mean of the first run's time over the second's. The same roots are paired."""
    ratios = [resampling.seconds(first) / resampling.seconds(second) for first, second in pairs]
    errors: defaultdict[bytes, Array] = defaultdict(lambda: np.zeros(1))
    of_model = defaultdict[tuple[str, ...], float](float)
    for ratio, pair in zip(ratios, pairs, strict=True):
        for name, own in ratio.errors.items():
            errors[name] = errors[name] + own / len(pairs)
        for part, width in (
            prediction.over(*map(prediction.error_of, pair)).items()
            if prediction.is_predicted(pair[0])
            else ()
        ):
            of_model[part] += width / len(pairs)
    mean = Estimate(statistics.geometric_mean(ratio.value for ratio in ratios), dict(errors))
    return bounded(mean, pairs[0][0], of_model)


def self_speedup(series: Series, run: Run) -> Bounded:
    """Over its own time on one worker. Without that, the fewest workers are taken to scale perfectly."""
    return efficiency(series, run).times(run.workers_used)


def efficiency(series: Series, run: Run) -> Bounded:
    first = series.runs[0]
    return gain([(first, run)], series.is_weak).times(
        1 if series.is_weak else first.workers_used / run.workers_used
    )


def gain(pairs: Sequence[tuple[Run, Run]], is_weak: bool) -> Bounded:
    """From fewer workers to more. A grid cannot have every size, so weak times are set against it."""
    shares = [[run.graph_summary["vertices"] / run.workers for run in pair] for pair in pairs if is_weak]
    return time_ratio(pairs).times(statistics.geometric_mean([many / few for few, many in shares] or [1]))


class Comparison(NamedTuple):
    """How many times as fast as its reference a contestant is."""

    contestant: str
    reference: str
    by_graph: dict[str, Bounded]  # where both are valid
    mean: Bounded


def selection(words: Sequence[str], runs: list[Run]) -> dict[str, str]:
    """The factors that the references have. A bare word is an algorithm."""
    chosen = dict(word.partition("=")[::2] if "=" in word else ("algorithm", word) for word in words)
    known = list(map(factors, runs))
    if chosen and not any(chosen.items() <= each.items() for each in known):
        choices = {f"{key}={value}" for each in known for key, value in each.items()}
        unknown = [word for word in map("=".join, chosen.items()) if word not in choices]
        advice = f"; the nearest is {nearest(unknown[0], sorted(choices))!r}" if unknown else ""
        raise InputError(
            f"no run has {' and '.join(map('='.join, chosen.items()))} to compare against{advice}"
        )
    return chosen


def comparisons(contest: Contest, against: dict[str, str]) -> list[Comparison]:
    """Each contestant gets the reference that is most like it. By default the first is the only one."""
    known = {name: factors(row[name]) for row in contest.runs.values() for name in row}
    references = [name for name in contest.contestants if against.items() <= known[name].items()]
    if not against:
        references = sorted(references, key=lambda name: known[name]["algorithm"] in BASELINES.values())[:1]
    found = []
    for name in (name for name in contest.contestants if references and name not in references):
        reference = max(references, key=lambda other: _likeness(known[name], known[other]))
        pairs = {
            graph: (row[reference], row[name])
            for graph, row in contest.runs.items()
            if all(each in row and row[each].outcome.status == "ok" for each in (reference, name))
        }
        if pairs:
            by_graph = {graph: time_ratio([pair]) for graph, pair in pairs.items()}
            found.append(Comparison(name, reference, by_graph, time_ratio(list(pairs.values()))))
    return found


def _likeness(first: dict[str, str], second: dict[str, str]) -> tuple[bool, int]:
    """Options of one name mean the same only within one algorithm."""
    is_same = first["algorithm"] == second["algorithm"]
    return is_same, sum(
        is_same or not key.startswith("algorithm.") for key, _ in first.items() & second.items()
    )


def seconds_of(contest: Contest) -> dict[str, dict[str, float]]:
    """By graph and contestant. One without a valid run there takes for ever."""
    return {
        graph: dict.fromkeys(contest.contestants, math.inf)
        | {name: resampling.seconds(run).value for name, run in row.items() if run.outcome.status == "ok"}
        for graph, row in contest.runs.items()
    }


def performance_ratios(contest: Contest) -> dict[str, list[float]]:
    """Of each contestant on each graph: its time over the best there (Dolan and Moré, 2002)."""
    rows = seconds_of(contest).values()
    return {
        name: [row[name] / min(row.values()) if row[name] < math.inf else math.inf for row in rows]
        for name in contest.contestants
    }


def profile(ratios: list[float]) -> list[tuple[float, float]]:
    """The steps of the share of the graphs whose ratio is at most a factor, from the factor 1 on."""
    factors_reached = sorted({1.0, *(ratio for ratio in ratios if ratio < math.inf)})
    return [(factor, sum(ratio <= factor for ratio in ratios) / len(ratios)) for factor in factors_reached]
