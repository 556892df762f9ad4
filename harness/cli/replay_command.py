"""`bfs-harness replay`"""

import argparse

from harness.analysis import differences
from harness.analysis.run_folders import newest_runs
from harness.cli import check_command
from harness.cli.run_command import RUN_FAILED
from harness.cli.terminal import Terminal, printable
from harness.config.given import is_given
from harness.config.jobs import Job, brought_up_to_date, job_of
from harness.report.labels import Labels
from harness.running.failure_files import is_failure
from harness.running.sweep import Sweep
from harness.store.runs import Run, read_run
from harness.support.errors import InputError
from harness.support.files import existing_file, user_path


def execute(arguments: argparse.Namespace) -> int:
    path, terminal = user_path(arguments.file), Terminal()
    if not path.is_dir() and is_failure(existing_file(path)):
        return check_command.replay(path)
    if not (stored := newest_runs(path, terminal.warn) if path.is_dir() else [read_run(path)]):
        raise InputError(f"no run file in {path} can be read")
    jobs, labels = list(map(_job_of, stored)), Labels(stored)
    with terminal:
        terminal.warn_of_plugins()
        for transcript in dict.fromkeys(job.breakage.details for job in jobs if job.breakage):
            terminal.quote(transcript)
        sweep = Sweep(jobs, terminal)
        made = {id(job): run for job, run in sweep.runs_by_job()}
    has_failed = False
    for old, job in zip(stored, jobs, strict=True):
        if path.is_dir():
            print(printable(labels.title(old)))
        has_failed |= _show_differences(old, made[id(job)], job, indent="  " * path.is_dir())
    print(printable(f"results: {sweep.folder}"))
    return RUN_FAILED if has_failed else 0


def _job_of(run: Run) -> Job:
    config = brought_up_to_date(run.config)
    for part in ("graph", "algorithm"):
        if is_given(config[part]):
            raise InputError(f"its {part} was an object in a Python program; run that program again")
    return job_of(config).with_settings(out=None)


def _show_differences(old: Run, new: Run, job: Job, indent: str) -> bool:
    """Returns whether the new run differs or has failed."""
    compared, counters = differences.of_counters(old, new, job.engine.counts_repeat)
    findings = {"graph": differences.of_graphs(old, new), "answers": differences.of_answers(old, new)}
    if compared:
        findings[f"deterministic counters ({', '.join(compared)})"] = counters
    for subject, lines in (findings | {"environment": differences.of_environment(old, new)}).items():
        print(f"{indent}{printable(subject)}: {'DIFFERENT' if lines else 'the same'}")
        for line in lines:
            print(f"{indent}  {printable(line)}")
    return any(findings.values()) or new.outcome.status not in ("ok", "skipped")
