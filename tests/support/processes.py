"""Runs `bfs-harness` as a process of its own, and finds what it leaves behind."""

import contextlib
import os
import re
import subprocess
import sys
import sysconfig
import time
from pathlib import Path

MPIEXEC = str(Path(sysconfig.get_path("scripts"), "mpiexec"))


def start(command, ranks=None, environment=(), launcher=(), **options):
    launcher = [MPIEXEC, "-n", str(ranks)] if ranks else launcher
    variables = os.environ | {"PYTHONPATH": str(Path(__file__).parent), "STARTED_IN": str(Path.cwd())}
    return subprocess.Popen(
        [*launcher, sys.executable, "-m", "harness", *command.split()],
        env=variables | dict(environment),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        **options,
    )


def finish(process, seconds=200):
    """The exit status and all output, but for warnings of the other tests' load."""
    try:
        output, _ = process.communicate(timeout=seconds)
    finally:
        process.kill()
    return process.returncode, re.sub(
        r"(?m)^warning: (other programs are busy|the frequency governor).*\n", "", output
    )


def descendants():
    """The living processes that stem from a `start` in the current folder."""
    mark, found = f"STARTED_IN={Path.cwd()}\0".encode(), []
    for path in Path("/proc").glob("[0-9]*/environ"):
        with contextlib.suppress(OSError):
            found += [int(path.parent.name)] * (mark in path.read_bytes())
    return found


def eventually(condition, seconds=20):
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.05)
    return True
