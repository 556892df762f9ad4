"""What the stages of a search share: its arrays, and where it stands when one hands over to the next."""

from typing import NamedTuple

import numpy as np

from harness.plugin import LINE_WORDS, Array, Csr, SearchTree, aligned_zeros, helper, new_tree

# The slots of `Worker.note`.
NOTES = ("bottom_up", "alone", "tiled")
BOTTOM_UP, ALONE, TILED = range(len(NOTES))

# In place of a root, this has a kernel go on from the handover.
RESUME = -1
# The stages that can follow the opening: two kernels, each on one worker or on the team.
FINISHED, DIRECTIONS_ALONE, DIRECTIONS_SHARED, TILES_ALONE, TILES_SHARED = range(5)
ENDLESS = 2**60


class Opening(NamedTuple):
    graph: Csr
    tree: SearchTree
    queue: Array  # twice as long as the levels, of which the second half is seldom touched: see `top_down`
    handover: Array
    edges: int  # after which it hands over
    widest_stream: int = ENDLESS  # that no other step would run quicker
    widest_lattice: int = ENDLESS


def new_opening(graph: Csr, parents: bool, edges: int, workers: int) -> Opening:
    vertices = len(graph.offsets) - 1
    tree, queue = new_tree(vertices, parents), aligned_zeros(vertices * min(workers, 2) + 1, np.uint32)
    return Opening(graph, tree, queue, aligned_zeros(LINE_WORDS), edges)


class Progress(NamedTuple):
    """Every worker of a crew holds an equal copy."""

    level: int
    head: int  # the frontier is queue[head : head + size]
    size: int
    edges: int  # that leave the frontier
    reached: int  # a vertex that two workers found at once counts twice


# The words of the handover that follow those fields: the next stage, what had been reached when the search
# last left the tiles, and whether any search so far has met a frontier that explodes.
STAGE, LEFT_TILES_AT, HAS_EXPLODED = range(len(Progress._fields), len(Progress._fields) + 3)


@helper
def advance(at: Progress, head: int, found: int, edges: int) -> Progress:
    return Progress(at.level + 1, head, found, edges, at.reached + found)


@helper
def is_queue_whole(at: Progress) -> bool:
    """Whether it lists all that is reached. Later in a search it holds little more than the frontier."""
    return at.head + at.size == at.reached


@helper
def save(handover: Array, at: Progress, stage: int) -> None:
    """Only worker 0 saves. A call, a barrier or the start of the next kernel publishes it."""
    handover[0], handover[1], handover[2], handover[3], handover[4] = at
    handover[STAGE] = stage if at.size else FINISHED


@helper
def saved(handover: Array) -> Progress:
    return Progress(handover[0], handover[1], handover[2], handover[3], handover[4])
