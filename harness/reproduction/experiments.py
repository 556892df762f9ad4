"""Runs a paper's experiments into a folder. A graph that cannot be had costs only its own runs."""

import contextlib
from collections import defaultdict
from collections.abc import Iterator

from harness.config.jobs import Job
from harness.config.plan import plan
from harness.reproduction.evidence import Result, Results
from harness.reproduction.inputs import InputCheck, check_inputs, unused_facts
from harness.reproduction.paper import Paper
from harness.running.roots import roots_of
from harness.running.sweep import Reporter, StorageError, Sweep, by_graph
from harness.store.cache import cached_graph
from harness.store.runs import Run
from harness.support.errors import InputError


def planned(paper: Paper, overrides: list[str]) -> dict[str, list[Job]]:
    jobs: dict[str, list[Job]] = defaultdict(list)
    for experiment in paper.experiments:
        jobs[experiment.name] += [
            job for sweep in experiment.sweeps for job in plan([*sweep, *overrides], sweep=True)
        ]
    return jobs


def carry_out(
    paper: Paper, experiments: dict[str, list[Job]], reporter: Reporter
) -> tuple[Results, list[InputCheck]]:
    """Every input is checked first. A job whose input fails is not run."""
    jobs = [job for own in experiments.values() for job in own]
    outcomes: dict[int, Run | str] = {}
    checks: dict[InputCheck, None] = {}
    for fact in unused_facts(paper.inputs, [job.config["graph"] for job in jobs]):
        reporter.warn(f"{paper.name}: the fact {fact!r} applies to none of its graphs")
    for same in by_graph(jobs):
        source = same[0].graph
        if absence := source.target.absence(source.options):
            outcomes |= {id(job): f"{source.name} {absence}" for job in same}
        elif paper.inputs:
            reporter.begin(f"checking {source.name}")
            for job, own in zip(same, _checks_of(paper, same, reporter, outcomes), strict=False):
                checks |= dict.fromkeys(own)
                if failures := [check.failure for check in own if not check.holds]:
                    outcomes[id(job)] = "; ".join(failures)
    for same in by_graph([job for job in jobs if id(job) not in outcomes]):
        with _costing_only(same, outcomes):
            for job, run in Sweep(same, reporter).runs_by_job():
                outcomes[id(job)] = run
    results = {
        name: [Result(job.config, outcomes[id(job)]) for job in own] for name, own in experiments.items()
    }
    return results, list(checks)


def _checks_of(
    paper: Paper, jobs: list[Job], reporter: Reporter, outcomes: dict[int, Run | str]
) -> list[list[InputCheck]]:
    """None if the graph or a root cannot be had. A fault in the paper's own facts ends the command."""
    roots = None
    with _costing_only(jobs, outcomes):
        graph = cached_graph(jobs[0].graph.target, jobs[0].graph.options, reporter.warn)
        roots = [roots_of(job, graph)[0] for job in jobs]
    return check_inputs(paper.inputs, jobs[0].config["graph"], graph, roots) if roots else []


@contextlib.contextmanager
def _costing_only(jobs: list[Job], outcomes: dict[int, Run | str]) -> Iterator[None]:
    try:
        yield
    except StorageError:
        raise
    except InputError as error:
        for job in jobs:
            outcomes.setdefault(id(job), str(error))
