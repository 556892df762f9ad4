"""Where a search stands between levels, and how one kernel hands that to the next."""

from typing import NamedTuple

from harness.plugin import Array, helper

# The slots of `Worker.note`.
NOTES = ("bottom_up", "alone", "tiled")
BOTTOM_UP, ALONE, TILED = range(len(NOTES))

# In place of a root, this has a kernel go on from the handover.
RESUME = -1


class Progress(NamedTuple):
    """Every worker holds an equal copy."""

    level: int
    head: int  # the frontier is queue[head : head + size]
    size: int
    edges: int  # that leave the frontier
    reached: int


SIZE = Progress._fields.index("size")
# A word of the handover that follows the fields, for what a kernel has decided about the next level.
DECISION = len(Progress._fields)


@helper
def advance(at: Progress, found: int, edges: int) -> Progress:
    return Progress(at.level + 1, at.head + at.size, found, edges, at.reached + found)


@helper
def save(handover: Array, at: Progress) -> None:
    """Only worker 0 saves. A barrier, or the start of the next kernel, publishes it."""
    handover[0], handover[1], handover[2], handover[3], handover[4] = at


@helper
def saved(handover: Array) -> Progress:
    return Progress(handover[0], handover[1], handover[2], handover[3], handover[4])
