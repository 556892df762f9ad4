"""The permutation of `random.permutation`, of which each rank works out one range.

Step s of that shuffle swaps positions s and other(s), which is not before s, and s is then final. So s gets
what lay at other(s): the position's own number if no earlier step chose it, and otherwise what the latest
such step t left there. That is what lay at t before step t, which is found likewise, along earlier steps.
"""

from typing import Any

import numpy as np

from harness.engines.ranks.routing import anyone, in_step, looked_up, pieces, route
from harness.graph import random
from harness.support.arrays import Array
from harness.support.jit import compiled


def own_part(comm: Any, key: int, bounds: Array) -> Array:
    first, stop = bounds[comm.rank : comm.rank + 2].tolist()
    steps, none = np.arange(first, stop, dtype=np.int32), np.empty(0, np.int32)
    others = np.empty_like(steps)
    _choose(key, int(bounds[-1]), first, others)

    arrived = [np.empty(0, np.int64)]  # a position of this rank's, above a step that chose it
    for batch in in_step(comm, pieces(steps), none):
        way = route(comm, bounds, chosen := others[batch - first])
        arrived.append(way.there(chosen).astype(np.int64) << 32 | way.there(batch))
    choices = np.concatenate(arrived)
    del arrived
    choices.sort()

    def latest_before(positions: Array, times: Array) -> Array:
        """The latest earlier step that chose each of this rank's positions, or -1."""
        at = np.searchsorted(choices, positions.astype(np.int64) << 32 | times) - 1
        found = choices[at] if len(choices) else at
        return np.where((at >= 0) & (found >> 32 == positions), found & 0xFFFFFFFF, -1).astype(np.int32)

    held = latest_before(steps, steps)
    held = _followed(
        comm, bounds, np.where(held < 0, steps, held)
    )  # what lay at each position before its step
    for batch in in_step(comm, pieces(steps), none):
        way = route(comm, bounds, chosen := others[batch - first])
        earlier = way.back(latest_before(way.there(chosen), way.there(batch)))
        others[batch - first] = np.where(
            earlier < 0, chosen, looked_up(comm, bounds, held, np.where(earlier < 0, batch, earlier))
        )
    return others


def _followed(comm: Any, bounds: Array, links: Array) -> Array:
    """Where each chain of links ends, which is at a link to itself. Every round doubles how far they lead."""
    has_moved = True
    while anyone(comm, has_moved):
        has_moved = False
        for batch in in_step(comm, pieces(links), links[:0]):
            further = looked_up(comm, bounds, links, batch)
            has_moved |= not np.array_equal(further, batch)
            batch[:] = further
    return links


@compiled
def _choose(key: int, count: int, first: int, others: Array) -> None:
    for index in range(len(others)):
        others[index] = first + index + random.below(key, first + index, count - first - index)
