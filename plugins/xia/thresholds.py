"""The table H, which the paper leaves out, from equation 2 and the costs of the Team's own machine.

The costs come from searching ladders, in which every vertex of a level links to all of the next. On a
ladder of P vertices a level every queue is used, so T_B includes handing the queues over.
"""

import math
import weakref
from typing import NamedTuple

import numpy as np

from harness import Graph
from harness.plugin import Team

from .barrier import new_barrier
from .model import least_work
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
    costs = _costs_of(team)
    table = {1: 0}
    for active, barrier in costs.barrier.items():
        edges = min(least_work(barrier, alpha, active) / costs.edge, 2**62)
        table[active] = max(math.ceil(edges), table[active // 2])
    return table


def task_workload(team: Team, size: int) -> int:
    """The edges that take as long as one node task."""
    costs = _costs_of(team)
    if size not in costs.tasks:
        costs.tasks[size] = _level_time(team, 1, 1, size, levels=20) - _level_time(team, 1, 1, 0, levels=20)
    return max(round(costs.tasks[size] / costs.edge), 0)


def _costs_of(team: Team) -> Costs:
    if team not in _costs:
        width = max(team.size, _WIDE)
        edge = _level_time(team, width, 1) / width**2
        alone, *shared = (_level_time(team, team.size, active) for active in powers_of_two(team.size))
        actives = powers_of_two(team.size)[1:]
        barrier = {
            active: max(time - alone / active, 0) for active, time in zip(actives, shared, strict=True)
        }
        _costs[team] = Costs(edge, barrier, {0: 0})
    return _costs[team]


def _level_time(team: Team, width: int, active: int, task_size: int = 0, levels: int | None = None) -> float:
    levels = levels or min(max(_PROBE_EDGES // width**2, 8), _MOST_LEVELS)
    sources = np.repeat(np.arange((levels - 1) * width), width)
    targets = (sources // width + 1) * width + np.arange(len(sources)) % width
    ladder = Graph.from_edges(sources, targets, directed=True, num_vertices=levels * width)
    tasks = new_tasks(ladder.num_vertices, team.size, task_size)
    state = new_state(ladder, team.size, new_barrier({active: 0}), False, tasks, 0)
    run = team.bind(search, state, state.elapsed)
    with team.caller_pinned():
        return max(min(int(run(0)[0]) for _ in range(3)), 1) / levels
