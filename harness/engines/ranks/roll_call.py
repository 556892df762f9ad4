"""How rank 0 learns, while it waits, that another rank has failed or fallen silent."""

import platform
import time
from typing import Any, NamedTuple

_BEAT, _FAILURE = range(2)
_SECONDS_BETWEEN_BEATS, _SILENT_SECONDS = 0.5, 2


class Failure(NamedTuple):
    cause: str
    details: str


class RollCall:
    """Only a rank that waits takes part, so it costs a search nothing."""

    def __init__(self, comm: Any) -> None:
        self._comm = comm.Dup()  # a plugin may receive with any tag
        self._hosts = comm.allgather(platform.node())
        self._heard = [0.0] * comm.size  # on the other ranks, when they last spoke
        self._sending: list[Any] = []

    def beat(self) -> None:
        if time.monotonic() - self._heard[0] > _SECONDS_BETWEEN_BEATS:
            self._heard[0] = time.monotonic()
            self._send(None, _BEAT)

    def tell(self, failure: Failure) -> None:
        self._send(failure, _FAILURE)

    def progress(self) -> None:
        self._sending = [request for request in self._sending if not request.Test()]

    def listen(self) -> Failure | None:
        """On rank 0."""
        from mpi4py.MPI import Status

        # Two probes, since the first may only make MPI look for the message.
        while self._comm.Iprobe(status=(status := Status())) or self._comm.Iprobe(status=status):
            self._heard[status.source] = time.monotonic()
            if failure := self._comm.recv(source=status.source, tag=status.tag):
                return Failure(*failure)
        return None

    def silence(self, waited: float) -> str:
        """Names the ranks that have not been waiting too."""
        since = time.monotonic() - _SILENT_SECONDS
        silent = [rank for rank, heard in enumerate(self._heard) if rank and heard < since]
        if waited < _SILENT_SECONDS or not silent:
            return ""
        hosts = dict.fromkeys(self._hosts[rank] for rank in silent)
        who = f"rank{'s' * (len(silent) > 1)} {_listed(silent)} on {_listed(list(hosts))}"
        is_cut_off = all(
            self._hosts.count(host) == sum(self._hosts[rank] == host for rank in silent) for host in hosts
        )
        return f"no word from {who}: " + (
            "the link or the host may be down" if is_cut_off else "busy, or hanging"
        )

    def _send(self, message: Failure | None, tag: int) -> None:
        self.progress()
        self._sending.append(self._comm.isend(message and tuple(message), 0, tag))


def _listed(items: list[Any]) -> str:
    return ", ".join(map(str, items[:8])) + f" and {len(items) - 8} more" * (len(items) > 8)
