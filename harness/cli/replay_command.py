"""`bfs-harness replay`"""

import argparse

from harness.analysis import differences
from harness.cli import check_command
from harness.cli.run_command import RUN_FAILED
from harness.cli.terminal import Terminal, printable
from harness.config.given import is_given
from harness.config.jobs import brought_up_to_date, job_of
from harness.running.failure_files import is_failure
from harness.running.sweep import Sweep
from harness.store.runs import read_run
from harness.support.errors import InputError
from harness.support.files import existing_file


def execute(arguments: argparse.Namespace) -> int:
    if is_failure(path := existing_file(arguments.file)):
        return check_command.replay(path)
    old = read_run(path)
    config = brought_up_to_date(old.config)
    for part in ("graph", "algorithm"):
        if is_given(config[part]):
            raise InputError(f"its {part} was an object in a Python program; run that program again")
    job = job_of(config).with_settings(out=None)
    with Terminal() as terminal:
        terminal.warn_of_plugins()
        terminal.quote(job.breakage.details if job.breakage else "")
        sweep = Sweep([job], terminal)
        (new,) = sweep.runs()
    compared, counters = differences.of_counters(old, new, job.engine.counts_repeat)
    checksums = [run.graph_summary["checksum"][:16] for run in (old, new)]
    findings = {
        "graph": [f"checksum: {' -> '.join(checksums)}"] * (len(set(checksums)) > 1),
        "answers": differences.of_answers(old, new),
    }
    if compared:
        findings[f"deterministic counters ({', '.join(compared)})"] = counters
    for subject, lines in (findings | {"environment": differences.of_environment(old, new)}).items():
        print(f"{printable(subject)}: {'DIFFERENT' if lines else 'the same'}")
        for line in lines:
            print(f"  {printable(line)}")
    print(printable(f"results: {sweep.folder}"))
    return RUN_FAILED if any(findings.values()) or new.outcome.status not in ("ok", "skipped") else 0
