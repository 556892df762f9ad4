"""The serial searches of a sweep, over which its speed-ups are taken."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from harness.config.choices import baseline_for, choose_engine
from harness.config.jobs import Job
from harness.running.points import Point
from harness.running.processes import repeats_in
from harness.running.reporters import Reporter
from harness.running.trials import Trials
from harness.store.runs import Outcome

# Of searches from one root: the noise of the clock and the scheduler is small beside it.
_ENOUGH_SECONDS = 0.3


def is_baseline(job: Job) -> bool:
    return job.algorithm.target is baseline_for(job.algorithm).target


def serial_trials(point: Point) -> Trials:
    return replace(
        point.trials,
        algorithm=baseline_for(point.job.algorithm),
        workers=1,
        traced=False,
        enough_seconds=_ENOUGH_SECONDS if point.job.machine.target.timing == "measured" else math.inf,
    )


def is_usable(outcome: Outcome) -> bool:
    """As a baseline. One that ran out of time serves for its finished roots."""
    return outcome.status == "ok" or (outcome.status == "timeout" and bool(outcome.trials))


def _has_every_process(outcome: Outcome, point: Point) -> bool:
    return is_usable(outcome) and len({key[1] for key in _seconds_by_root(outcome)}) == point.trials.processes


class Baselines:
    """The serial search's seconds by root and repeat, for each graph, machine, question and method."""

    def __init__(self, reporter: Reporter) -> None:
        self._reporter = reporter
        self._seconds: dict[tuple[Any, ...], dict[Any, list[float]]] = {}

    def lacking(self, points: list[Point]) -> list[Point]:
        """One point for each baseline that is neither known nor among them."""
        known = {*self._seconds, *(_key(point) for point in points if is_baseline(point.job))}
        needed = {_key(point): point for point in points if _can_have(point.job)}
        return [point for key, point in needed.items() if key not in known]

    def keep(self, point: Point, outcome: Outcome) -> None:
        """The outcome of `serial_trials(point)`."""
        if not (serves := _has_every_process(outcome, point)):
            name = baseline_for(point.job.algorithm).name
            self._reporter.warn(f"there is no speed-up, because {name} failed: {outcome.message}")
        self._seconds[_key(point)] = _seconds_by_root(outcome) if serves else {}

    def learn_from(self, point: Point, outcome: Outcome) -> None:
        """One of the sweep's own runs may be a baseline."""
        if is_baseline(point.job) and _has_every_process(outcome, point):
            self._seconds.setdefault(_key(point), _seconds_by_root(outcome))

    def add_to(self, point: Point, outcome: Outcome) -> None:
        if outcome.status == "ok":
            seconds = (
                _seconds_by_root(outcome) if is_baseline(point.job) else self._seconds.get(_key(point), {})
            )
            trials = point.trials
            own = [
                (seconds.get((label, process), [np.nan]), repeats_in(process, trials))
                for label in outcome.trials["root"][:: trials.repeats].tolist()
                for process in range(trials.processes)
            ]
            medians = [[np.median(times)] * repeats for times, repeats in own]
            padded = [[*times, *[np.nan] * repeats][:repeats] for times, repeats in own]
            outcome.trials["baseline_seconds"] = np.concatenate(medians)
            outcome.trials["baseline_trial_seconds"] = np.concatenate(padded)


def _can_have(job: Job) -> bool:
    """Not if the graph may not fit one machine, or the machine is a Cell."""
    return not job.engine.spreads_graph and not choose_engine("team", job.machine.target).refusal(1)


def _key(point: Point) -> tuple[Any, ...]:
    job, trials, *_ = point
    question = (job.algorithm.target.answers, *baseline_for(job.algorithm).options.items())
    # One worker's modelled time is the same at every repeat, and after any number of warm-ups.
    is_modelled = job.machine.target.timing == "modelled"
    method = (
        bool(trials.warmup)
        if is_modelled
        else (trials.warmup, trials.repeats, trials.processes, trials.takes_turns)
    )
    return (trials.graph.checksum, job.machine.target, question, tuple(trials.roots), method)


def _seconds_by_root(outcome: Outcome) -> dict[Any, list[float]]:
    """And by process."""
    trials, found = outcome.trials, dict[Any, list[float]]()
    processes = trials.get("process", np.zeros(len(trials["root"]), int))
    for root, process, seconds in zip(
        trials["root"].tolist(), processes.tolist(), trials["seconds"], strict=True
    ):
        found.setdefault((root, process), []).append(seconds)
    return found
