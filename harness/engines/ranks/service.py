"""What every rank runs: it makes each call that rank 0 passes on, and keeps what the calls leave."""

import os
import sys
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from typing import Any, NamedTuple, NoReturn

from harness.engines.ranks import world
from harness.engines.ranks.roll_call import Failure
from harness.support.jit import compilations

_CALL, _RESULT, FIRST_FREE_TAG = range(3)


class Call(NamedTuple):
    """`function(rank, *arguments)`, after closing and forgetting the kept objects that are `released`."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    released: tuple[int, ...] = ()
    payload: Any = None  # reaches rank 0 alone


class Reply(NamedTuple):
    results: list[Any]  # of each rank
    has_compiled: bool


class RanksError(RuntimeError):
    def __init__(self, failure: Failure) -> None:
        super().__init__(failure.cause)
        self.add_note(failure.details)


def print_failure(failure: Failure) -> None:
    print(f"{failure.details}error: {failure.cause}", file=sys.stderr, flush=True)


@dataclass
class Rank:
    comm: Any
    report: Callable[[Failure], None] = print_failure
    kept: dict[int, Any] = field(default_factory=dict)
    payload: Any = None
    is_timed: bool = False  # a run with a time limit is going on
    after_call: Callable[[], None] = lambda: None  # on rank 0

    def lead(self, call: Call) -> Reply:
        """On rank 0."""
        for other in range(1, self.comm.size):
            world.complete(self.comm.isend(call._replace(payload=None), other, _CALL))
        replies = [self._make(call)]
        replies += [world.receive(self.comm, _RESULT, other) for other in range(1, self.comm.size)]
        self.after_call()
        return Reply([result for result, _ in replies], any(has_compiled for _, has_compiled in replies))

    def follow(self) -> None:
        """On the other ranks, until rank 0 dismisses them."""
        try:
            while call := world.receive(self.comm, _CALL, 0):
                self.comm.send(self._make(call), 0, _RESULT)
        except Exception as error:  # a call that names code which this rank cannot import
            self.abort_for(error)
        self._finish()

    def serve(self, calls: Connection, on_dismissal: Callable[[], None] = lambda: None) -> None:
        """On rank 0, until the process that has the calls dismisses the job."""
        try:
            while call := calls.recv():
                calls.send(self.lead(call))
        except (EOFError, ConnectionError):
            self.abort(Failure("the process that gave the ranks their work is gone", ""))
        except Exception as error:
            self.abort_for(error)
        on_dismissal()
        self._dismiss()

    def _dismiss(self) -> None:
        for other in range(1, self.comm.size):
            self.comm.send(None, other, _CALL)
        self._finish()

    def abort_for(self, error: BaseException) -> NoReturn:
        line = next(iter(str(error).splitlines()), "")
        self.abort(Failure(f"rank {self.comm.rank}: {type(error).__name__}: {line}", traceback.format_exc()))

    def abort(self, failure: Failure) -> NoReturn:
        """The others may be waiting for this rank inside MPI, so only ending the job can free them."""
        self.report(failure)
        time.sleep(0.2)  # an abort can overtake the output that mpiexec is still forwarding
        self.comm.Abort(1)
        os._exit(1)

    def _make(self, call: Call) -> tuple[Any, bool]:
        before, self.payload = compilations(), call.payload
        try:
            for key in call.released:
                self.kept.pop(key).close()
            return call.function(self, *call.arguments), compilations() != before
        except BaseException as error:
            self.abort_for(error)
        finally:
            self.payload = None

    def _finish(self) -> None:
        for key in sorted(self.kept):
            self.kept.pop(key).close()
        world.mpi().Finalize()
