"""Wakes a rank on the same host at once, where polling would lose a good part of a millisecond."""

import contextlib
import platform
import secrets
import socket
import sys
from typing import Any

from harness.engines.ranks import world

_LONGEST_WAIT = 0.005  # a ring may come before its message


class Doorbell:
    """Only a hint: messages go through MPI. Without abstract sockets, or across hosts, it polls."""

    def __init__(self, comm: Any) -> None:
        self._comm, self._socket = comm, None
        hosts, tokens = zip(*comm.allgather((platform.node(), secrets.token_hex(8))), strict=True)
        self._addresses = [f"\0bfs-harness-{token}" for token in tokens]
        if sys.platform == "linux" and len(set(hosts)) == 1:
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
        while self._socket and not (self._comm.Iprobe(tag=tag) or self._comm.Iprobe(tag=tag)):
            with contextlib.suppress(TimeoutError):
                self._socket.recv(1)
        return world.receive(self._comm, tag)

    def close(self) -> None:
        if self._socket:
            self._socket.close()
