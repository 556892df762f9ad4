"""Starts an MPI job of its own, and passes calls to its rank 0 over a socket in a private folder.

Each rank also holds a lifeline to this process. It sends the cause of a failure there, and exits when the
line closes, so that no rank outlives its owner, however that ends.
"""

import contextlib
import os
import platform
import shlex
import shutil
import socket
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Callable
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

from harness.engines.ranks import environment
from harness.engines.ranks.roll_call import Failure
from harness.engines.ranks.service import Call, RanksError, Reply
from harness.support.errors import InputError

_RANK = ("-P", "-m", __package__)  # without the interpreter's path, since constants are part of a run's key
_SECONDS_TO_END = 5
_POLL_SECONDS = 0.2
_LONGEST_FOLDER = 75  # of the 104 bytes that a socket's path may have on any system
# Open MPI 4 and 5 refuse more ranks than cores unless they are told otherwise.
_DEFAULTS = {
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
}
_NAME_OTHER_HOSTS = ("BFS_HARNESS_MPIEXEC", "HYDRA_HOST_FILE", "PBS_NODEFILE", "LSB_HOSTS", "PE_HOSTFILE")


class LaunchedJob:
    def __init__(self, size: int, load_plugins: Callable[[], object]) -> None:
        loader = f"{load_plugins.__module__}:{load_plugins.__qualname__}"
        self._owner, self._lines = os.getpid(), list[Connection]()
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._is_idle = False
        self.kind = size, load_plugins
        self.released: list[int] = []  # what the ranks keep, and may close
        with (
            tempfile.TemporaryDirectory(dir=_folder_for_sockets()) as folder,
            _listening(Path(folder, "calls"), 1) as calls,
            _listening(Path(folder, "lifelines"), size) as lifelines,
        ):
            self._process = subprocess.Popen(
                [*_mpiexec(), "-n", str(size), sys.executable, *_RANK, platform.node(), folder, loader],
                stdin=subprocess.DEVNULL,
                stdout=self._log,
                stderr=self._log,
                env=_variables(),
                start_new_session=True,  # Ctrl-C is the owner's to handle
            )
            try:
                self._greet(calls, lifelines, size)
            except BaseException:
                self.close()
                raise

    def lead(self, call: Call) -> Reply:
        self._is_idle = False
        with contextlib.suppress(OSError):  # the job has ended, and receiving will say why
            self._lines[0].send(call)
        reply: Reply = self._receive()
        self._is_idle = True
        return reply

    @property
    def is_usable(self) -> bool:
        return self._is_idle and os.getpid() == self._owner and self._process.poll() is None

    def close(self) -> None:
        if os.getpid() != self._owner:
            return
        if self._is_idle:
            with contextlib.suppress(OSError, subprocess.TimeoutExpired):
                self._lines[0].send(None)
                self._process.wait(_SECONDS_TO_END)
        for line in self._lines:
            line.close()
        self._process.terminate()
        self._process.wait()
        self._log.close()

    def _greet(self, calls: socket.socket, lifelines: socket.socket, size: int) -> None:
        self._await([calls])
        self._lines.append(Connection(calls.accept()[0].detach()))
        greeting = self._receive()
        if isinstance(greeting, InputError):
            raise greeting
        if greeting[0] != size:
            raise InputError(
                f"{_mpiexec()[0]} gave a job of {greeting[0]} ranks, not {size}; see MPI4PY_LIBMPI"
            )
        self._lines += [Connection(lifelines.accept()[0].detach()) for _ in range(greeting[1])]
        self._is_idle = True

    def _receive(self) -> Any:
        if self._lines[0] in self._await(list(self._lines)):
            with contextlib.suppress(EOFError, OSError):
                return self._lines[0].recv()
        raise self._failure()

    def _await(self, sources: list[Any]) -> list[Any]:
        while not (ready := wait(sources, _POLL_SECONDS)):
            if self._process.poll() is not None:
                raise self._failure()
        return ready

    def _failure(self) -> RanksError:
        for line in self._lines[1:]:
            with contextlib.suppress(EOFError, OSError):
                if line.poll():
                    return RanksError(line.recv())
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(_SECONDS_TO_END)
        self._log.seek(0)
        output = self._log.read().decode(errors="replace")
        lines = [text for line in output.splitlines() if (text := line.strip("=- \t"))]
        causes = [line for line in lines if "signal" in line or "rror" in line] or lines[:1] or ["no output"]
        return RanksError(Failure(f"a rank died, and mpiexec ended the job: {causes[-1]}", output))


_spare: list[LaunchedJob | None] = []  # has one place, in a process that reuses its jobs


def reuse_jobs() -> None:
    """For a process that makes many small runs. Starting the ranks takes longer than one of those."""
    _spare[:] = [None]


def borrowed_job(size: int, load_plugins: Callable[[], object]) -> LaunchedJob:
    if _spare and (job := _spare[0]):
        _spare[0] = None
        if job.kind == (size, load_plugins) and job.is_usable:
            return job
        job.close()
    return LaunchedJob(size, load_plugins)


def give_back(job: LaunchedJob) -> None:
    if _spare == [None] and job.is_usable:
        _spare[0] = job
    else:
        job.close()


def stays_on_this_host() -> bool:
    """As far as can be known before the ranks start."""
    return not os.environ.keys() & _NAME_OTHER_HOSTS and not environment.may_start_slurm_steps()


def _variables() -> dict[str, str]:
    """An `mpiexec` that sees Slurm starts ranks with `srun`, which within a step waits for that to end."""
    variables = _DEFAULTS | environment.ONE_BLAS_THREAD | environment.without_launch()
    if not environment.may_start_slurm_steps() and Path(_mpiexec()[0]).name != "srun":
        variables = {name: value for name, value in variables.items() if not name.startswith("SLURM_")}
    return variables | {"PYTHONPATH": os.pathsep.join(sys.path)}


def _listening(path: Path, backlog: int) -> socket.socket:
    return socket.create_server(str(path), family=socket.AF_UNIX, backlog=backlog)


def _folder_for_sockets() -> str:
    """A scheduler may set a TMPDIR that leaves no room in a socket's path."""
    usual = tempfile.gettempdir()
    return usual if len(os.fsencode(usual)) <= _LONGEST_FOLDER else "/tmp"


def _mpiexec() -> list[str]:
    """The `mpich` wheel's, unless the user has chosen another library or another command."""
    command = shlex.split(os.environ.get("BFS_HARNESS_MPIEXEC", "")) or ["mpiexec"]
    own = sysconfig.get_path("scripts")
    others = [folder for folder in os.get_exec_path() if folder != own]
    folders = [*others, own] if "MPI4PY_LIBMPI" in os.environ else [own, *others]
    if not (found := shutil.which(command[0], path=os.pathsep.join(folders))):
        raise InputError(f"cannot find {command[0]}; install the mpich package, or set BFS_HARNESS_MPIEXEC")
    return [found, *command[1:]]
