"""The job of a user's own `mpiexec`, in which rank 0 runs the command and the others serve it."""

from collections.abc import Callable

from harness.engines.ranks import world
from harness.engines.ranks.environment import Launch
from harness.engines.ranks.service import Rank

_leaders: list[Rank] = []


def leader() -> Rank | None:
    """Rank 0, if that is what this process is."""
    return _leaders[0] if _leaders else None


def run_as_job(launch: Launch, command: Callable[[], int], load_plugins: Callable[[], object]) -> int:
    rank = Rank(world.join(launch))
    if rank.comm.rank:
        load_plugins()  # calls may name a plugin's functions
        rank.follow()
        return 0
    _leaders.append(rank)
    try:
        return command()
    finally:
        _leaders.pop().dismiss()
