"""Whether a launcher such as `mpiexec` started this process. It loads nothing heavy, and not MPI."""

import os
from typing import NamedTuple

# Those of Open MPI; of MPICH and its kin; and of `srun --mpi=pmix`.
_OPEN_MPI = ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE")
_VARIABLES = (_OPEN_MPI, ("PMI_RANK", "PMI_SIZE"), ("PMIX_RANK", "SLURM_STEP_NUM_TASKS"))


class Launch(NamedTuple):
    rank: int
    size: int
    by_open_mpi: bool
    by_mpich: bool


def launch() -> Launch | None:
    for variables in _VARIABLES:
        if all(os.environ.get(name, "").isdigit() for name in variables):
            rank, size = (int(os.environ[name]) for name in variables)
            by_open_mpi = variables is _OPEN_MPI
            return Launch(rank, size, by_open_mpi, not by_open_mpi and "MPI_LOCALNRANKS" in os.environ)
    return None


def without_launch() -> dict[str, str]:
    """The environment for a new job, whose ranks must not take themselves for members of this one."""
    inherited = ("PMI_", "PMIX_", "OMPI_COMM_WORLD_", "MPI_LOCAL")
    return {name: value for name, value in os.environ.items() if not name.startswith(inherited)}
