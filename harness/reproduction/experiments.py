"""Runs a paper's experiments into a folder. A graph that cannot be had costs only its own runs."""

from collections import defaultdict

from harness.config.jobs import Job
from harness.config.plan import plan
from harness.reproduction.evidence import Result, Results
from harness.reproduction.paper import Paper
from harness.running.sweep import Reporter, StorageError, Sweep, by_graph
from harness.store.runs import Run
from harness.support.errors import InputError


def planned(paper: Paper, overrides: list[str]) -> dict[str, list[Job]]:
    jobs: dict[str, list[Job]] = defaultdict(list)
    for experiment in paper.experiments:
        jobs[experiment.name] += [
            job for sweep in experiment.sweeps for job in plan([*sweep, *overrides], sweep=True)
        ]
    return jobs


def carry_out(experiments: dict[str, list[Job]], reporter: Reporter) -> Results:
    outcomes: dict[int, Run | str] = {}
    for jobs in by_graph([job for own in experiments.values() for job in own]):
        try:
            if absence := jobs[0].graph.target.absence(jobs[0].graph.options):
                raise InputError(f"{jobs[0].graph.name} {absence}")
            for job, run in Sweep(jobs, reporter).runs_by_job():
                outcomes[id(job)] = run
        except StorageError:
            raise
        except InputError as error:
            outcomes = {id(job): str(error) for job in jobs} | outcomes
    return {
        name: [Result(job.config, outcomes[id(job)]) for job in jobs] for name, jobs in experiments.items()
    }
