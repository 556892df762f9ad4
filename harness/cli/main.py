"""Runs a command. Each command imports what it needs, so that `--help` stays quick."""

import importlib
import os
import sys
from collections.abc import Sequence

from harness.cli.commands import parse
from harness.engines.ranks import environment
from harness.support.errors import InputError

BAD_INPUT = 2
INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    launch = environment.launch()
    if unconnected := environment.unconnected_task():
        task, tasks = unconnected
        cause = f"srun started {tasks} tasks without MPI, and each would run the whole command alone"
        return BAD_INPUT if task else _fail(f"{cause}; use srun --mpi=pmi2, or srun --ntasks=1", BAD_INPUT)
    if launch is None or launch.size == 1:
        return _execute(words)
    os.environ.update(environment.ONE_BLAS_THREAD | dict(os.environ))  # before NumPy is loaded
    from harness.config.discovery import discover
    from harness.engines.ranks.joining import run_as_job

    try:
        return run_as_job(launch, lambda: _execute(words), discover)
    except InputError as error:
        return BAD_INPUT if launch.rank else _fail(str(error), BAD_INPUT)


def _execute(words: list[str]) -> int:
    try:
        parsed = parse(words)
        status = int(importlib.import_module(f"harness.cli.{parsed.command}_command").execute(parsed))
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # the reader has seen enough; Python would complain again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except InputError as error:
        return _fail(str(error), BAD_INPUT)
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), BAD_INPUT)
    except MemoryError as error:
        return _fail(f"out of memory: {error}", BAD_INPUT)
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)


def _fail(message: str, status: int) -> int:
    print("error:", " ".join(message.splitlines()), file=sys.stderr)
    return status
