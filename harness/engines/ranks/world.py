"""Joins the MPI job, and waits in it without holding a core that another rank needs."""

import functools
import os
import time
from collections.abc import Callable
from typing import Any

from harness.engines.ranks.environment import Launch
from harness.support.errors import InputError

_SHORTEST_SLEEP, _LONGEST_SLEEP = 20e-6, 20e-3
_SLEEP_SHARE = 1 / 32  # of the time waited so far, which bounds what sleeping adds to a wait
_LONG_WAIT_SECONDS = 0.1
_SHARED_CORE_SECONDS = 0.02  # a rank that has lost its core for so long is taken to share it
_NAP_SECONDS, _BURST = 100e-6, 8

during_long_waits: list[Callable[[float], None]] = []  # each is given the seconds so far


@functools.cache
def mpi() -> Any:
    """Returns mpi4py's `MPI` module. Calling it does not initialise MPI, which the harness does."""
    import mpi4py

    mpi4py.rc(initialize=False, finalize=False)
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        raise InputError(
            f"cannot load an MPI library, see MPI4PY_LIBMPI: {' '.join(str(error).split())}"
        ) from None
    return MPI


def library_version() -> str:
    return " ".join(mpi().Get_library_version().splitlines()[0].replace("\0", "").split())


def join(launch: Launch) -> Any:
    """Returns the communicator of all ranks."""
    library = library_version()
    is_open_mpi = library.startswith("Open MPI")
    mismatch = InputError(
        f"this mpiexec belongs to another MPI than the loaded library ({library.partition(',')[0]}); use "
        "that library's mpiexec, or name your mpiexec's library in MPI4PY_LIBMPI"
    )
    if (launch.by_open_mpi and not is_open_mpi) or (launch.by_mpich and is_open_mpi):
        raise mismatch
    if launch.by_pmix and library.startswith("MPICH") and "pypi.org" in mpi().Get_library_version():
        raise InputError(
            "srun offers PMIx, which the mpich package does not speak; use srun --mpi=pmi2, or mpiexec, "
            "or name your cluster's library in MPI4PY_LIBMPI"
        )
    mpi().Init_thread(mpi().THREAD_FUNNELED)
    if mpi().COMM_WORLD.size != launch.size:  # each rank has become a job of its own
        mpi().Finalize()
        raise mismatch
    return mpi().COMM_WORLD


def sleep_until(
    is_done: Callable[[], object], eager_seconds: float = 0.0, nap: Callable[[], None] | None = None
) -> None:
    """MPI's own waits spin. This yields the core for `eager_seconds`, then naps or sleeps ever longer."""
    start = time.perf_counter()
    while not is_done():
        waited = time.perf_counter() - start
        for attend in during_long_waits if waited > _LONG_WAIT_SECONDS else ():
            attend(waited)
        if waited < eager_seconds:
            os.sched_yield()
        elif nap:
            nap()
        else:
            time.sleep(min(max(waited * _SLEEP_SHARE, _SHORTEST_SLEEP), _LONGEST_SLEEP))


def complete(request: Any) -> None:
    """Waits for the `request` of a non-blocking MPI call. Unlike `Wait`, it lets other ranks use the core.

    A collective takes many steps, and advances only while all its ranks call MPI, so this keeps polling.
    Yielding does not give a shared core away for long. There it naps between bursts, but never for longer.
    """
    if request.Test():
        return
    start = time.perf_counter() - time.thread_time()

    def give_way() -> None:
        if time.perf_counter() - time.thread_time() - start > _SHARED_CORE_SECONDS:
            time.sleep(_NAP_SECONDS)
        else:
            os.sched_yield()

    sleep_until(lambda: any(request.Test() for _ in range(_BURST)), nap=give_way)


def receive(comm: Any, tag: int, source: int | None = None) -> Any:
    """A Python object, from any rank by default."""
    source = mpi().ANY_SOURCE if source is None else source
    sleep_until(lambda: comm.Iprobe(source, tag))
    return comm.recv(source=source, tag=tag)
