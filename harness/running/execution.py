"""Makes the points of a batch in other processes, each after the serial baseline that it needs."""

import contextlib
import functools
from collections.abc import Callable, Generator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from harness.config.choices import baseline_for
from harness.engines.ranks import allocation
from harness.running import core_sharing, processes
from harness.running.baselines import Baselines, is_usable, serial_trials
from harness.running.hazards import hazards
from harness.running.isolation import Task, run_at_once, run_isolated
from harness.running.journal import journals
from harness.running.planning import Batch
from harness.running.points import Point, graphs_of, has_room_for_copies, processes_for
from harness.running.reporters import Reporter
from harness.running.trials import Trials
from harness.store.runs import Outcome
from harness.support import host, load
from harness.support.placement import Placement


class Executed(NamedTuple):
    outcome: Outcome
    shared_cores: bool = False
    placement: Placement | None = None  # of a measured run
    hazards: tuple[str, ...] = ()


@dataclass
class _Making:
    """A run or its baseline, with what its processes have given so far."""

    point: Point
    trials: Trials
    title: str
    may_go_on_after: Callable[[Outcome], bool] = lambda outcome: outcome.status == "ok"
    parts: list[Executed] = field(default_factory=list)

    @property
    def is_due(self) -> bool:
        outcomes = [each.outcome for each in self.parts]
        return len(outcomes) < self.trials.processes and all(map(self.may_go_on_after, outcomes))

    def result(self) -> Executed:
        outcome = processes.joined([part.outcome for part in self.parts], self.trials)
        said = dict.fromkeys(hazard for part in self.parts for hazard in part.hazards)
        is_shared = any(part.shared_cores for part in self.parts)
        return Executed(_with_count(outcome, self.trials), is_shared, self.parts[0].placement, tuple(said))


def execute(batch: Batch, baselines: Baselines, reporter: Reporter) -> Generator[Executed, None, None]:
    """In the order of the points. Nothing starts until the first is asked for."""
    return (_at_once if batch.at_once else _in_turns)(batch.points, baselines, reporter)


def _in_turns(
    points: list[Point], baselines: Baselines, reporter: Reporter
) -> Generator[Executed, None, None]:
    """The baseline goes first, so that its proofs serve all the others, and they are timed alike.

    With several processes, it goes before each, so that a change in the machine's speed falls on both.
    """
    allocation.require_usable()
    serial = [
        _Making(
            each,
            serial_trials(each),
            f"{each.position} {baseline_for(each.job.algorithm).name}, for the speed-up",
            is_usable,
        )
        for each in baselines.lacking(points)
    ]
    runs = [_Making(point, point.trials, point.title) for point in points]
    while due := [run for run in runs if run.is_due]:
        for baseline in (each for each in serial if each.is_due):
            _make_next_parts([baseline], reporter)
        _make_next_parts(due, reporter)
    for baseline in serial:
        while baseline.is_due:  # the sweep's later runs need it too
            _make_next_parts([baseline], reporter)
        baselines.keep(baseline.point, baseline.result().outcome)
    yield from (run.result() for run in runs)


def _make_next_parts(runs: list[_Making], reporter: Reporter) -> None:
    first, done = runs[0], len(runs[0].parts)
    busy = frozenset() if all(run.point.is_modelled for run in runs) else load.busy_cpus()
    has_room = has_room_for_copies([run.trials.graph for run in runs])
    with contextlib.ExitStack() as stack:
        new_journal = stack.enter_context(journals())
        with core_sharing.turn():
            avoided = busy | core_sharing.taken()
            parts = [processes.part_for(len(run.parts), run.trials).placed(avoided) for run in runs]
            cpus = [cpu for part in parts for cpu in part.engine.placement.cpus or host.allowed_cpus()]
            has_shared = stack.enter_context(core_sharing.watched(cpus))
        parts = [replace(part, journal=new_journal(), has_room=has_room) for part in parts]
        warnings = [tuple(hazards(part, busy)) for part in parts]
        for warning in dict.fromkeys(warning for own in warnings for warning in own):
            reporter.warn(warning)
        title = first.title + f" and {len(runs) - 1} more, interleaved" * (len(runs) > 1)
        title += f", process {done + 1} of {first.trials.processes}" * (first.trials.processes > 1)
        reporter.begin(title, len(parts[0].roots) * parts[0].repeats)
        outcomes = run_isolated(
            [_task(*each) for each in zip((run.point for run in runs), parts, strict=True)], reporter.advance
        )
        for run, part, outcome, said in zip(runs, parts, outcomes, warnings, strict=True):
            placement = None if run.point.is_modelled else part.placement
            run.parts.append(Executed(part.with_finished_trials(outcome), has_shared(), placement, said))
            run.trials.proofs.update(outcome.proofs)


def _at_once(
    points: list[Point], baselines: Baselines, reporter: Reporter
) -> Generator[Executed, None, None]:
    serial = baselines.lacking(points)
    with core_sharing.watched(host.allowed_cpus()), journals() as new_journal:
        planned = [*map(serial_trials, serial), *(point.trials for point in points)]
        planned = [replace(trials, journal=new_journal()) for trials in planned]
        tasks = list(map(_task, [*serial, *points], planned))
        at_a_time = min(processes_for(graphs_of(points)), len(tasks))
        others = f" and {len(points) - 1} more, {at_a_time} at a time" * (len(points) > 1)
        reporter.begin(points[0].title + others, len(tasks))
        with contextlib.closing(run_at_once(tasks, at_a_time, reporter.advance)) as made:
            outcomes = (
                _with_count(trials.with_finished_trials(outcome), trials)
                for trials, outcome in zip(planned, made, strict=True)
            )
            for point in serial:
                baselines.keep(point, next(outcomes))
            yield from map(Executed, outcomes)


def _task(point: Point, trials: Trials) -> Task:
    timeout, uses_mpi = point.job.settings.timeout, trials.engine.uses_mpi
    if trials.processes == 1 or uses_mpi:  # ranks are new processes anyway
        return Task(trials.run, timeout, uses_mpi, trials.algorithm.name)
    from harness.running.fresh import run_fresh  # late, since it is also run as a script

    return Task(functools.partial(run_fresh, trials), timeout)


def _with_count(outcome: Outcome, trials: Trials) -> Outcome:
    if outcome.status in ("timeout", "crashed") and outcome.trials:
        kept, asked = len(outcome.trials["root"]), len(trials.roots) * trials.repeats
        outcome.message += f"; {kept:,} of {asked:,} trials had finished, and are kept"
    return outcome
