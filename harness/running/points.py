"""The points of a sweep, and which of them can be made together."""

from typing import NamedTuple

from harness.config.jobs import Job
from harness.engines.ranks import allocation
from harness.graph.graph import Graph
from harness.running.run_key import Code
from harness.running.trials import Trials
from harness.support import host
from harness.support.wording import counted

_PROCESS_BYTES, _STATE_BYTES_PER_VERTEX = 2**29, 32


class Position(NamedTuple):
    number: int
    total: int

    def __str__(self) -> str:
        return f"[{self.number}/{self.total}]"


class Point(NamedTuple):
    job: Job
    trials: Trials
    key: str
    code: Code
    position: Position
    graph_name: str

    @property
    def uses_allocation(self) -> bool:
        """Then a failure of its run ends the whole command."""
        return self.job.engine.uses_mpi and allocation.current() is not None

    @property
    def is_modelled(self) -> bool:
        return self.job.machine.target.timing == "modelled"

    @property
    def takes_turns(self) -> bool:
        return self.job.settings.interleave and not self.uses_allocation

    @property
    def title(self) -> str:
        return f"{self.position} {self.job.algorithm.name} on {counted(self.job.workers_used, 'worker')}"


def batches_of(points: list[Point]) -> list[list[Point]]:
    """Those that take turns, and then each of the others."""
    in_turns = [point for point in points if point.takes_turns]
    return [in_turns, *([point] for point in points if not point.takes_turns)]


def ranks_of(point: Point) -> int:
    """Runs with as many follow each other, and so can share an MPI job."""
    return point.job.workers_used * point.job.engine.uses_mpi


def graphs_of(points: list[Point]) -> list[Graph]:
    return list({id(point.trials.graph): point.trials.graph for point in points}.values())


def bytes_of(graph: Graph) -> int:
    return graph.offsets.nbytes + graph.targets.nbytes


def _state_bytes(graph: Graph) -> int:
    return _PROCESS_BYTES + bytes_of(graph) // 2 + _STATE_BYTES_PER_VERTEX * graph.num_vertices


def has_room_for_copies(graphs: list[Graph]) -> bool:
    """For runs that are in memory together, each with its own copy of its graph and its state."""
    own = sum(bytes_of(graph) + _state_bytes(graph) for graph in graphs)
    return own + sum(map(bytes_of, {id(graph): graph for graph in graphs}.values())) <= host.memory_bytes()


def processes_for(graphs: list[Graph]) -> int:
    """As many as there are cores, and memory for each one's state beside the graphs that they share."""
    room = host.memory_bytes() - sum(map(bytes_of, graphs))
    return max(min(host.available_cores(), room // max(map(_state_bytes, graphs))), 1)
