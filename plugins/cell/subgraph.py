"""Figure 2, the paper's revised algorithm.

The PPE explores until there is enough for every SPE, and deals it out once. From then on an SPE explores
the subgraphs below its own vertices, and hears from the PPE only at the end of a level.
"""

import numpy as np

from harness.plugin import Array, Ppe, Spe, compiled

from . import steps
from .layout import (
    BLOCK,
    COPYING,
    ID,
    LENGTH,
    MARK,
    POINTER,
    RECORD_BYTES,
    SPE_BITS,
    TERMINATE,
    UNMARKED,
    Plan,
    records_in,
)
from .marks import Marker


def on_ppe(ppe: Ppe, plan: Plan, root: int) -> Array:
    queue, level = steps.start(ppe, plan, root), 0
    while 0 < len(queue) <= plan.least_share * plan.spes:
        level, edges = level + 1, int(queue[:, LENGTH].sum())
        ppe.computed(edges * COPYING)
        ppe.accessed(edges * RECORD_BYTES, misses=len(queue) + edges)
        queue = _explore(records_in(ppe.memory), queue, level, plan.first_neighbour)
    ppe.counters["opening_levels"] = level

    queues = dict(enumerate(np.array_split(queue, plan.spes)))
    while queues:
        for spe, share in queues.items():
            steps.write_queue(ppe, plan, spe, share)
            for word in (level, len(share)) if len(share) else (TERMINATE,):
                ppe.send(spe, word)
        # REPEAT. An SPE whose queue is empty is ended for good.
        queues = {
            spe: steps.next_queue(ppe, plan, spe, ppe.receive(spe)) for spe in queues if len(queues[spe])
        }
        level += 1
    return steps.output(ppe, plan)


def on_spe(spe: Spe, plan: Plan) -> None:
    gatherer, marker = steps.Gatherer(spe, plan, BLOCK), Marker(spe, plan)
    may_overlap = False  # the first Q is the PPE's
    while (level := spe.receive()) != TERMINATE:
        length, marker.queued = spe.receive(), 0
        spe.begin_phase()
        queue = (plan.queue(spe.me, False), length)
        neighbours = (
            gatherer.neighbours(*queue, marker.keep_own) if may_overlap else gatherer.neighbours(*queue)
        )
        may_overlap = spe.spes > 1 and not plan.first_neighbour
        if plan.first_neighbour:
            for block in neighbours:
                marker.commit(marker.check_first_neighbours(block), level + 1)
        else:
            for block in gatherer.buffered(map(marker.check, neighbours)):
                marker.commit(block, level + 1)
        marker.settle()
        spe.end_phase(level, length, gatherer.edges)
        spe.send(marker.queued)


@compiled
def _explore(records: Array, queue: Array, level: int, first_neighbour: bool) -> Array:
    """One level of the opening phase. Returns Qnext."""
    found = np.empty(queue[:, LENGTH].sum(), np.int64)
    count = 0
    for vertex in queue:
        neighbours = records[vertex[POINTER] : vertex[POINTER] + vertex[LENGTH], ID]
        if first_neighbour and len(neighbours) and records[neighbours[0], MARK] != UNMARKED:
            continue
        for neighbour in neighbours:
            if records[neighbour, MARK] == UNMARKED:
                records[neighbour, MARK], found[count] = level << SPE_BITS, neighbour
                count += 1
    return records[found[:count]]
