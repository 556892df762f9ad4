"""Wakes a rank on the same host at once, where polling would lose a good part of a millisecond."""

import contextlib
import math
import secrets
import socket
import sys
from collections.abc import Callable
from typing import Any, cast

from harness.engines.ranks import world

_LONGEST_WAIT = 0.005  # a ring may come before its message


class Doorbell:
    """Only a hint: messages go through MPI. Without abstract sockets, or across hosts, it polls."""

    def __init__(self, comm: Any) -> None:
        self._comm, self._socket = comm, None
        tokens = comm.allgather(secrets.token_hex(8))
        self._addresses = [f"\0bfs-harness-{token}" for token in tokens]
        self.spans_hosts = comm.allreduce(_ranks_on_this_host(comm) < comm.size) > 0
        if sys.platform == "linux" and not self.spans_hosts:
            self._socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
            self._socket.bind(self._addresses[comm.rank])
            self._socket.settimeout(_LONGEST_WAIT)

    def send(self, message: Any, rank: int, tag: int) -> None:
        request = self._comm.isend(message, rank, tag)
        if self._socket:
            with contextlib.suppress(OSError):
                self._socket.sendto(b"!", self._addresses[rank])
        world.complete(request)

    def receive(self, tag: int) -> Any:
        # Two probes, since the first may only make MPI look for the message.
        self.wait_until(lambda: self._comm.Iprobe(tag=tag) or self._comm.Iprobe(tag=tag))
        return world.receive(self._comm, tag)

    def wait_until(self, is_done: Callable[[], object]) -> None:
        """Across hosts it never sleeps, since one-sided MPI may then need its target to keep calling."""
        world.sleep_until(is_done, math.inf if self.spans_hosts else 0, self._nap if self._socket else None)

    def _nap(self) -> None:
        with contextlib.suppress(TimeoutError):
            cast(socket.socket, self._socket).recv(1)

    def close(self) -> None:
        if self._socket:
            self._socket.close()


def _ranks_on_this_host(comm: Any) -> int:
    """As MPI sees it, which may have been told to use the network alone."""
    host = comm.Split_type(world.mpi().COMM_TYPE_SHARED)
    size = int(host.size)
    host.Free()
    return size
