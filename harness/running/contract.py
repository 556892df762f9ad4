"""The contract that every algorithm must keep, and the ways in which it is tried."""

import contextlib
import functools
import itertools
import mmap
import signal
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from harness.config.jobs import Job
from harness.engines.model.profile import Profile
from harness.engines.model.races.findings import Race
from harness.engines.table import ENGINES
from harness.running import carry_over, schedule_search
from harness.running.cases import Case
from harness.running.isolation import Progress, Task, outcome_of, run_at_once, run_isolated
from harness.running.trials import Trials
from harness.store.runs import Outcome
from harness.support import host
from harness.support.arrays import Array
from harness.support.jit.notices import while_compiling

_COMPILING_SECONDS = 600
# A library may have to be loaded, or compile code of its own, or ranks be started.
_FIRST_CASE_SECONDS = {"measured": 120, "modelled": 10}
_LARGEST_IN_TIME = 200_000  # vertices and edges; a larger case gets more time in proportion
_MOST_PROCESSES = 4
_PROFILE = "machine=xeon_e7_4870"


class Variant(NamedTuple):
    overrides: tuple[str, ...]
    seeks_races: bool = False

    def __str__(self) -> str:
        own = [each for each in self.overrides if not (self.seeks_races and each.startswith("machine"))]
        return "race detector, " * self.seeks_races + " ".join(own)


@dataclass
class Attempt(Outcome):
    """The status is that of the first case that failed, if one did."""

    at: int = 0  # that case's position
    skipped: list[str] = field(default_factory=list)  # the reason, for each case that it is not meant for
    remembers: bool = False  # its answers, so that a repeated search does no work
    races: list[Race] = field(default_factory=list)  # of the failed case, or else of all
    schedules: int = 0


def variants(job: Job) -> list[Variant]:
    """The race detector comes first, because its failures can be repeated and it names their lines."""
    algorithm = job.algorithm.target
    counts = (1, 2, 3, 8) if algorithm.parallel else (1,)
    settings = [f"workers={count}" for count in counts]
    if "parents" in job.algorithm.options:
        settings.append("workers=2 algorithm.parents=true")
    tried = [Variant(("machine=host", *each.split())) for each in settings]
    if (algorithm.engine, Profile) not in ENGINES:
        return tried
    if algorithm.parallel:  # the optimised code, with another interleaving in each repeat
        tried += [Variant((_PROFILE, "machine.jitter_ns=1000", f"workers={count}")) for count in (3, 8, 40)]
    return [
        Variant((_PROFILE, "machine.cache_scale=0.001", *each.split()), True) for each in settings
    ] + tried


class Series(NamedTuple):
    job: Job
    variant: Variant
    cases: Sequence[Case]

    def seconds_for(self, at: int) -> float:
        graph = self.cases[at].graph
        return (self.job.settings.timeout or 0) * max(
            (graph.num_vertices + graph.num_edges) // _LARGEST_IN_TIME, 1
        )


def attempt(job: Job, variant: Variant, cases: Sequence[Case]) -> Attempt:
    (found,) = attempts([Series(job, variant, cases)])
    return found


def attempts(all_series: Sequence[Series]) -> Generator[Attempt, None, None]:
    """A child tries the cases in order. Its progress is in shared memory, so a crash names its case too.

    Series in virtual time share the cores, and those on the host have them to themselves.
    """
    for timing, group in itertools.groupby(all_series, lambda each: each.job.machine.target.timing):
        own = list(group)
        positions = np.frombuffer(mmap.mmap(-1, 8 * len(own)), np.int64)
        tasks = [
            Task(functools.partial(_try_all, each, positions[at:]), None, each.job.engine.uses_mpi)
            for at, each in enumerate(own)
        ]
        if timing == "modelled":
            outcomes = run_at_once(tasks, min(host.available_cores(), _MOST_PROCESSES), lambda done: None)
        else:
            outcomes = (run_isolated([task], lambda done: None)[0] for task in tasks)
        with contextlib.closing(outcomes):
            for at, outcome in enumerate(outcomes):
                if has_timed_out(outcome):
                    seconds = own[at].seconds_for(positions[at])
                    outcome = Outcome("timeout", f"not finished after {seconds:g} seconds")
                died = Attempt(outcome.status, outcome.message, outcome.details, at=int(positions[at]))
                yield outcome if isinstance(outcome, Attempt) else died


def _try_all(series: Series, position: Array, progress: Progress) -> Attempt:
    whole, races = Attempt("ok"), dict[object, Race]()
    to_start = _FIRST_CASE_SECONDS[series.job.machine.target.timing]
    with trying(series.job, series.variant) as try_case:
        for at, case in enumerate(series.cases):
            position[0], seconds = at, series.seconds_for(at)
            found = try_case(case, seconds and seconds + to_start * (not at))
            if found.status not in ("ok", "skipped"):
                return replace(found, at=at)
            whole.skipped += [" ".join(found.message.split())] * (found.status == "skipped")
            whole.remembers |= carry_over.REMEMBERS in found.message
            whole.schedules += found.schedules
            for race in found.races:
                races.setdefault((race.identity, race.is_declared, race.is_lost_update), race)
    return replace(whole, races=list(races.values()))


def has_timed_out(outcome: Outcome) -> bool:
    return signal.SIGALRM.name in outcome.message


@contextlib.contextmanager
def _with_time_to_compile() -> Iterator[None]:
    """An algorithm may need another kernel for any case."""
    left, _ = signal.setitimer(signal.ITIMER_REAL, _COMPILING_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, left)


@contextlib.contextmanager
def trying(job: Job, variant: Variant) -> Iterator[Callable[[Case, float], Attempt]]:
    """For a child process, which a case ends if it takes longer than its seconds, unless those are 0."""
    signal.signal(signal.SIGALRM, signal.SIG_DFL)  # ends even a compiled loop
    while_compiling.set(_with_time_to_compile)
    engine = job.engine.placed(job.workers_used)
    with engine.settled(job.workers_used), contextlib.closing(engine.team(job.workers_used)) as team:

        def try_case(case: Case, seconds: float) -> Attempt:
            search = schedule_search.ScheduleSearch(job, case) if variant.seeks_races else None

            def work(progress: Progress) -> Outcome:
                if search:
                    return search.run()
                return replace(Trials.of(job, case.graph, [case.root]), warmup=0).run_on(team)

            signal.setitimer(signal.ITIMER_REAL, seconds)
            outcome = outcome_of(Task(work, None), lambda done: None)
            signal.setitimer(signal.ITIMER_REAL, 0)
            found = Attempt(outcome.status, outcome.message, outcome.details)
            return replace(found, races=search.team.races(), schedules=search.made) if search else found

        yield try_case
