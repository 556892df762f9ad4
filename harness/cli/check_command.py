"""`bfs-harness check`, and the replay of its failures."""

import argparse
import contextlib
from pathlib import Path

from harness.cli.run_command import RUN_FAILED
from harness.cli.terminal import Terminal, printable
from harness.config.hydra_settings import is_for_hydra
from harness.config.jobs import Job
from harness.config.overrides import key_of
from harness.config.plan import plan
from harness.engines.model.races.findings import Race
from harness.engines.ranks import allocation
from harness.running import carry_over, cases, contract, failure_files
from harness.running.contract import Attempt, Series, Variant
from harness.running.failure_files import Failure
from harness.running.shrinking import shrunk
from harness.support.errors import InputError
from harness.support.files import user_path
from harness.support.wording import counted, graph_size

_MOST_EDGES_SHOWN = 1000
_MOST_RACES_SHOWN = 5
_ONLY_FOR_RUN: tuple[str, ...] = (
    "graph",
    "machine",
    "workers",
    "root",
    "roots",
    "min_reach",
    "warmup",
    "summary",
)
_ONLY_FOR_RUN += ("scaling", "columns")
_FOLDER = "outputs/failures"
_REAL_THREADS = "real threads may take another order"
_NOT_ALONE = "it passed when it ran alone, so look for memory that is not initialised, or for global state"
_ADVICE = (
    "The race detector found no schedule in which that gives a wrong answer. If a race is meant, declare it "
    "with peek and poke. If not, use an atomic operation or a barrier."
)


def execute(arguments: argparse.Namespace) -> int:
    _require_effect(arguments.overrides)
    base = [f"algorithm={arguments.algorithm}", "repeats=2", "timeout=20", *arguments.overrides]
    if (first := _usable_job(base)) is None:
        return RUN_FAILED
    all_series = [
        Series(plan([*base, *variant.overrides], sweep=False)[0], variant, _cases_for(variant))
        for variant in contract.variants(first)
    ]
    races: list[Race] = []
    with contextlib.closing(contract.attempts(all_series)) as attempts:
        for (job, variant, tried), found in zip(all_series, attempts, strict=True):
            if found.status != "ok":
                break
            if len(found.skipped) == len(tried):
                raise InputError(
                    f"{job.algorithm.name} skips every case with {variant}: {printable(found.skipped[0])}"
                )
            _show_pass(job, variant, found, len(tried))
            races += found.races
        else:
            _warn_of(races)
            return 0
    print(f"{variant}: FAILED", flush=True)
    _report(job, Failure(base, variant, tried[found.at]), found)
    _warn_of([] if variant.seeks_races else races)
    return RUN_FAILED


def replay(path: Path) -> int:
    overrides, variant, case = failure_files.read_failure(path)
    if (job := _usable_job([*overrides, *variant.overrides])) is None:
        return RUN_FAILED
    found = contract.attempt(job, variant, [case])
    if found.status == "ok":
        _show_pass(job, variant, found, 1)
        _warn_of(found.races)
        return 0
    print(f"{variant}: FAILED\n{found.details}" + "\n".join(_diagnosis(found)))
    return RUN_FAILED


def _cases_for(variant: Variant) -> list[cases.Case]:
    return cases.for_races() if variant.seeks_races else cases.awkward()


def _usable_job(overrides: list[str]) -> Job | None:
    if allocation.current():
        raise InputError("check tries several numbers of ranks, and starts them itself; leave out mpiexec")
    Terminal().warn_of_plugins()
    (job,) = plan(overrides, sweep=False)
    if job.reason_to_skip:
        raise InputError(job.reason_to_skip)
    if job.breakage:
        Terminal().quote(job.breakage.details)
        print(f"crashed: {printable(str(job.breakage))}")
        return None
    return job


def _require_effect(overrides: list[str]) -> None:
    for override in overrides:
        key = key_of(override)
        if is_for_hydra(override) and key != "hydra.searchpath":
            raise InputError(f"{key} has no effect on check; of Hydra's keys it takes only hydra.searchpath")
        if key in ("algorithm", "experiment") or key.partition(".")[0] in _ONLY_FOR_RUN:
            raise InputError(
                f"{key} has no effect on check, which tries one algorithm on its own graphs, machines "
                "and workers; leave it out"
            )


def _show_pass(job: Job, variant: Variant, found: Attempt, tried: int) -> None:
    passed, skipped = tried - len(found.skipped), found.skipped
    schedules = f", in {found.schedules:,} schedules" * (variant.seeks_races and job.workers_used > 1)
    rest = f", and {len(skipped)} were skipped: {printable(skipped[0])}" if skipped else ""
    print(f"{variant}: {counted(passed, 'case')} passed{schedules}{rest}", flush=True)
    if found.remembers:
        Terminal().warn(f"{job.algorithm.name} {carry_over.WARNING}")


def _warn_of(races: list[Race]) -> None:
    if plain := [race for race in races if not race.is_declared and not race.is_lost_update]:
        lines = ("warning: " * line.startswith("race on") + line for line in _described(plain))
        Terminal().quote("\n".join([*lines, _ADVICE]))


def _report(job: Job, failure: Failure, found: Attempt) -> None:
    caveat = "" if job.machine.target.timing == "modelled" or job.workers_used == 1 else _REAL_THREADS
    if found.status != "timeout":
        for case in (shrunk(job, failure.variant, failure.case), failure.case):
            again = contract.attempt(job, failure.variant, [case])  # in a process of its own, as a replay is
            if again.status not in ("ok", "timeout"):
                failure, found = failure._replace(case=case), again
                break
        else:
            caveat = caveat or _NOT_ALONE
    diagnosis, (graph, root) = _diagnosis(found), failure.case
    print(found.details + "\n".join(diagnosis))
    if path := _stored(job, failure, diagnosis):
        how = f"tries it again; {caveat}" if caveat else "repeats it exactly"
        print(printable(f"the failure is stored in {path}, and this {how}:"))
        print(printable(failure_files.replay_command(path)))
    print(f"the smallest failing graph found has {graph_size(graph.num_vertices, graph.num_edges, ' and ')}:")
    if path and graph.num_edges > _MOST_EDGES_SHOWN:
        print(f'import json; graph = harness.Graph.from_edges(**json.load(open({str(path)!r}))["graph"])')
    else:
        shape = "{sources}, {targets}, directed={directed}, num_vertices={num_vertices}"
        print(
            f"graph = harness.Graph.from_edges({shape.format(**failure_files.graph_arguments(failure.case))})"
        )
    print(f"root = {root}")


def _stored(job: Job, failure: Failure, diagnosis: list[str]) -> Path | None:
    folder = user_path(job.settings.out or _FOLDER)
    try:
        return failure_files.write_failure(folder, job.algorithm.name, failure, diagnosis)
    except OSError as error:
        Terminal().warn(f"cannot store the failure in {folder}: {error.strerror}; name another out")
        return None


def _diagnosis(found: Attempt) -> list[str]:
    """Lost updates come first. Other declared races are suspects only if there is nothing else."""
    suspects = [race for race in found.races if race.is_lost_update]
    suspects += [race for race in found.races if not race.is_declared]
    lines = [f"{found.status}: {found.message}"]
    if found.races and not suspects:
        lines.append("every race that was seen is declared, but one of them may not be harmless")
    return list(map(printable, lines + _described(suspects or found.races)))


def _described(races: list[Race]) -> list[str]:
    """One for each array and pair of lines. The first to be found is the likeliest cause of the rest."""
    distinct: dict[object, Race] = {}
    for race in races:
        distinct.setdefault(race.identity, race)
    lines = [line for race in list(distinct.values())[:_MOST_RACES_SHOWN] for line in race.lines()]
    more = len(distinct) - _MOST_RACES_SHOWN
    return lines + [f"and {more} more"] * (more > 0)
