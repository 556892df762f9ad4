"""`bfs-harness run`"""

import argparse

from harness.analysis import graph500
from harness.analysis.rivals import rivals_table
from harness.analysis.table import duration, results_table
from harness.cli.terminal import Terminal, printable, show
from harness.config.jobs import Job
from harness.config.overrides import SeveralValuesError
from harness.config.plan import SweeperChosenError, plan
from harness.config.session import Primary
from harness.running import launchers
from harness.running.sweep import Sweep
from harness.store.runs import Run
from harness.support.errors import InputError

RUN_FAILED = 1


def execute(arguments: argparse.Namespace) -> int:
    terminal = Terminal()
    terminal.warn_of_plugins()
    primary = Primary(arguments.config_name, arguments.config_path, arguments.config_dir)
    try:
        jobs = plan(arguments.overrides, arguments.multirun, terminal.warn, primary)
    except SeveralValuesError as error:
        advice = "replace -r with -m" if arguments.run else "add -m"
        raise InputError(f"{error.override} lists several values; {advice} to sweep over them") from None
    except SweeperChosenError:
        return _tune(arguments.overrides, primary, terminal)
    sweep = Sweep(jobs, terminal)
    for transcript in dict.fromkeys(job.breakage.details for job in jobs if job.breakage):
        terminal.quote(transcript)
    runs: list[Run] = []
    try:
        with terminal:
            for run in launchers.runs_of(sweep, jobs, primary):
                runs.append(run)
    finally:  # what finished before an interruption is shown too
        if runs := sweep.in_order(runs):
            show(results_table(runs, jobs[0].settings.columns))
            show_summaries(runs, jobs)
            show_failures(runs)
            show(printable(f"results: {sweep.folder}"))
    return status_of(runs)


def _tune(overrides: list[str], primary: Primary, terminal: Terminal) -> int:
    from harness.analysis.tuning import Tuning  # late, as few commands need them
    from harness.config.sweepers import space_of

    tuning = Tuning(space_of(overrides, primary), primary, terminal)
    try:
        with terminal:
            tuning.carry_out()
    finally:
        if runs := list(tuning.runs.values()):
            show(results_table(runs, tuning.space.example.settings.columns))
            show_summaries(runs, [tuning.space.example])
            show_failures(runs)
            show(printable(f"results: {tuning.folder}"))
    if (best := tuning.best()) is None:
        show("no point gave a valid run, so none is best")
        return RUN_FAILED
    show(printable(f"best: {' '.join(best)} ({duration(tuning.seconds[best])}, {runs[0].timing})"))
    return status_of(runs)


def status_of(runs: list[Run]) -> int:
    return RUN_FAILED if any(run.outcome.status not in ("ok", "skipped") for run in runs) else 0


def show_failures(runs: list[Run]) -> None:
    for run in runs:
        if run.outcome.status != "ok":
            show(printable(run.failure))


def show_summaries(runs: list[Run], jobs: list[Job]) -> None:
    """The experiments of one sweep may ask for different ones."""
    if subjects := [job.algorithm.name for job in jobs if job.settings.summary == "rivals"]:
        show(rivals_table(runs, subjects[0]))
    for run in runs:
        if run.config["summary"] == "graph500" and run.outcome.status == "ok":
            show(printable(f"{run.algorithm} with workers={run.workers}, {run.timing}:"))
            show("".join(f"{name}: {value:.9g}\n" for name, value in graph500.statistics(run).items()))
