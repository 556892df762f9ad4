"""A rank of a job that `launched` has started.

The arguments are its owner's host, the folder of that one's sockets, and the name of the function that loads
the plugins.
"""

import contextlib
import fcntl
import os
import pkgutil
import platform
import signal
import socket
import sys
import threading
from multiprocessing.connection import Connection
from pathlib import Path

from harness.engines.ranks import environment, world
from harness.engines.ranks.service import Rank, print_failure
from harness.support.errors import InputError


def _connect(address: str) -> Connection:
    with socket.socket(socket.AF_UNIX) as line:
        line.connect(address)
        return Connection(line.detach())


def _die_with_owner(lifeline: Connection) -> None:
    # Starting MPI keeps this thread from running. On Linux, the signal for a closed line ends the rank even
    # then.
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    with contextlib.suppress(EOFError, OSError):
        lifeline.recv()
    os._exit(1)


def _main(host: str, folder: str, load_plugins: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    launch = environment.launch() or environment.Launch(0, 1, False, False)
    report = print_failure
    # Before MPI starts, which waits for all ranks. A rank on another host has only mpiexec to report to.
    if host == platform.node() and Path(folder).exists():
        lifeline = _connect(f"{folder}/lifelines")
        report = lifeline.send  # type: ignore[assignment]
        threading.Thread(target=_die_with_owner, args=(lifeline,), daemon=True).start()
    calls = _connect(f"{folder}/calls") if launch.rank == 0 else None
    try:
        rank = Rank(world.join(launch), report)
    except InputError as error:
        if calls:
            calls.send(error)
        return
    pkgutil.resolve_name(load_plugins)()  # calls may name a plugin's functions
    connected = rank.comm.gather(rank.report is not print_failure)
    if calls is None:
        rank.follow()
        return
    calls.send((rank.comm.size, sum(connected)))
    rank.serve(calls)


_main(*sys.argv[1:])
