"""The table H, which the paper leaves out, from equation 1 and the costs of the Team's own machine.

H gives a level the lambda for which equation 1 is least. Its first step, from one thread to two, is
equation 2. The costs come from searching ladders, in which every vertex of a level links to all of the
next: a wide one on one thread gives the cost of an edge, and one of width 1 gives T_B.
"""

import math
import weakref
from typing import NamedTuple

import numpy as np

from harness import Graph
from harness.plugin import Team

from .barrier import new_barrier
from .partition import new_partition
from .search import new_state, search
from .tasks import new_tasks

_PROBE_EDGES = 2**15
_MOST_LEVELS = 200
_WIDE = 32  # vertices on a level whose time is nearly all work


class Costs(NamedTuple):
    """Nanoseconds."""

    edge: float
    barrier: dict[int, float]  # T_B for each lambda above 1
    tasks: dict[int, float]  # for each size of node task that was asked about


_costs: weakref.WeakKeyDictionary[Team, Costs] = weakref.WeakKeyDictionary()


def powers_of_two(workers: int) -> list[int]:
    return [2**power for power in range(workers.bit_length())]


def table_for(team: Team, alpha: float) -> dict[int, int]:
    """A lambda that is never the best gets the workload of the next, which hides it."""
    costs = _costs_of(team)
    table = {1: 0}
    for active in costs.barrier:
        table[active] = max(_break_even(costs, alpha, fewer, active) for fewer in table)
    return {active: min(table[more] for more in table if more >= active) for active in table}


def _break_even(costs: Costs, alpha: float, fewer: int, more: int) -> int:
    """The edges from which `more` threads take less time than `fewer`."""
    saved = costs.edge * (1 / max(alpha * fewer, 1) - 1 / max(alpha * more, 1))
    added = costs.barrier[more] - costs.barrier.get(fewer, 0)
    return max(math.ceil(added / saved), 1) if saved > 0 else 2**62


def task_workload(team: Team, size: int) -> int:
    """The edges that take as long as one node task."""
    costs = _costs_of(team)
    if size not in costs.tasks:
        costs.tasks[size] = _level_time(team, 1, 1, size, levels=20) - _level_time(team, 1, 1, 0, levels=20)
    return max(round(costs.tasks[size] / costs.edge), 0)


def _costs_of(team: Team) -> Costs:
    if team not in _costs:
        edge = _level_time(team, _WIDE, 1) / _WIDE**2
        alone = _level_time(team, 1, 1)
        barrier = {
            active: max(_level_time(team, 1, active) - alone, 0) for active in powers_of_two(team.size)[1:]
        }
        _costs[team] = Costs(edge, barrier, {0: 0})
    return _costs[team]


def _level_time(team: Team, width: int, active: int, task_size: int = 0, levels: int | None = None) -> float:
    levels = levels or min(max(_PROBE_EDGES // width**2, 8), _MOST_LEVELS)
    sources = np.repeat(np.arange((levels - 1) * width), width)
    targets = (sources // width + 1) * width + np.arange(len(sources)) % width
    ladder = Graph.from_edges(sources, targets, directed=True, num_vertices=levels * width)
    tasks = new_tasks(ladder.num_vertices, team.size, task_size)
    blocks = new_partition("blocks", ladder.num_vertices, team.size)  # so that queues rarely change hands
    state = new_state(ladder, blocks, new_barrier({active: 0}), False, tasks, 0)
    run = team.bind(search, state, state.elapsed)
    with team.caller_pinned():
        return max(min(int(run(0)[0]) for _ in range(3)), 1) / levels
