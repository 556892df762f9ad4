"""One rank's compiled steps. A queue holds local indices, and `seen` has a bit for all vertices."""

from typing import NamedTuple

import numpy as np

from harness.plugin import UNREACHED, Array, Csr, compiled, helper


class Local(NamedTuple):
    first: int
    outgoing: Csr
    incoming: Csr
    levels: Array
    queue: Array  # every level's vertices, one level after another
    seen: Array  # known here to be visited: its own vertices, those that it has sent, and any shared since


@helper
def _is_seen(seen: Array, vertex: int) -> int:
    return int(seen[vertex >> 6] >> (vertex & 63) & 1)


@helper
def _see(seen: Array, vertex: int) -> None:
    seen[vertex >> 6] |= 1 << (vertex & 63)


@compiled
def expand(local: Local, head: int, tail: int, bounds: Array, outbox: Array, counts: Array) -> int:
    """Top-down: lists each unseen neighbour once, from `outbox[bounds[owner]]` on. Returns the arcs read."""
    counts[:] = 0
    arcs = 0
    for vertex in local.queue[head:tail]:
        owner, row = 0, local.outgoing.row(vertex)
        arcs += len(row)
        for target in row:
            if not _is_seen(local.seen, target):
                _see(local.seen, target)
                if not bounds[owner] <= target < bounds[owner + 1]:
                    owner = int(np.searchsorted(bounds, target, side="right")) - 1
                outbox[bounds[owner] + counts[owner]] = target
                counts[owner] += 1
    return arcs


@compiled
def admit(local: Local, arrivals: Array, tail: int, level: int) -> tuple[int, int]:
    """Queues the arrivals that are new. Returns the new tail, and the arcs that leave them."""
    arcs = 0
    for vertex in arrivals:
        index = vertex - local.first
        if local.levels[index] == UNREACHED:
            _see(local.seen, vertex)
            local.levels[index], local.queue[tail] = level, index
            tail, arcs = tail + 1, arcs + local.outgoing.degree(index)
    return tail, arcs


@compiled
def find_children(local: Local, children: Array) -> tuple[int, int]:
    """Bottom-up: lists the unvisited vertices with a seen in-neighbour. Returns how many, and arcs read."""
    count = arcs = 0
    for index in range(len(local.levels)):
        if local.levels[index] == UNREACHED:
            for source in local.incoming.row(index):
                arcs += 1
                if _is_seen(local.seen, source):
                    children[count] = local.first + index
                    count += 1
                    break
    return count, arcs
