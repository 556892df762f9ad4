"""Whether a launcher such as `mpiexec` started this process. It loads nothing heavy, and not MPI."""

import os
from typing import NamedTuple

# Those of Open MPI; of MPICH and its kin; and of `srun --mpi=pmix`.
_OPEN_MPI = ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE")
_PMIX = ("PMIX_RANK", "SLURM_STEP_NUM_TASKS")
_VARIABLES = (_OPEN_MPI, ("PMI_RANK", "PMI_SIZE"), _PMIX)
# NumPy and SciPy would each start a thread for every CPU, in every rank. The user's own values come first.
ONE_BLAS_THREAD = {"OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
_FIRST_SPECIAL_STEP = 0xFFFFFFF0  # such as salloc's shell, which holds none of the job's resources


class Launch(NamedTuple):
    rank: int
    size: int
    by_open_mpi: bool
    by_mpich: bool
    by_pmix: bool = False


def launch() -> Launch | None:
    for variables in _VARIABLES:
        if all(os.environ.get(name, "").isdigit() for name in variables):
            rank, size = (int(os.environ[name]) for name in variables)
            by_open_mpi = variables is _OPEN_MPI
            by_mpich = not by_open_mpi and "MPI_LOCALNRANKS" in os.environ
            return Launch(rank, size, by_open_mpi, by_mpich, variables is _PMIX)
    return None


def unconnected_task() -> tuple[int, int] | None:
    """Its number and how many there are, if `srun` started several and gave MPI no way to join them."""
    task, tasks = (os.environ.get(name, "") for name in ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"))
    # A shell from `srun --pty` runs on one task alone.
    if launch() or "SLURM_PTY_PORT" in os.environ or not (task.isdigit() and tasks.isdigit()):
        return None
    return (int(task), int(tasks)) if int(tasks) > 1 else None


def may_start_slurm_steps() -> bool:
    """In the script or the shell of a job that has other nodes than this, and not within one of its steps."""
    step, nodes = (os.environ.get(name, "") for name in ("SLURM_STEP_ID", "SLURM_JOB_NUM_NODES"))
    is_on_one = "SLURMD_NODENAME" in os.environ  # salloc's shell may be on the login node
    return (
        nodes.isdigit()
        and int(nodes) > is_on_one
        and not (step.isdigit() and int(step) < _FIRST_SPECIAL_STEP)
    )


def leave_job() -> None:
    """For a child of a rank, whose own children must not take themselves for that rank."""
    for name in os.environ.keys() - without_launch().keys():
        del os.environ[name]


def without_launch() -> dict[str, str]:
    """The environment for a new job, whose ranks must not take themselves for members of this one."""
    inherited = ("PMI_", "PMIX_", "OMPI_COMM_WORLD_", "MPI_LOCAL")
    return {name: value for name, value in os.environ.items() if not name.startswith(inherited)}
