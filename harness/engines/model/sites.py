"""One word that describes an access or a branch in a kernel's code."""

from harness.support.jit import helper

_COUNT_BITS = 8
MOST_INSTRUCTIONS = (1 << _COUNT_BITS) - 1
SITES = 2**13  # that have a place of their own in the model's tables; a larger kernel's share them


def packed(number: int, instructions: int, late: int, flag: bool) -> int:
    return ((number % SITES << 1 | flag) << _COUNT_BITS | late) << _COUNT_BITS | instructions


@helper
def instructions_of(site: int) -> int:
    """Those since the site before, and its own."""
    return site & MOST_INSTRUCTIONS


@helper
def late_ones_of(site: int) -> int:
    """How many of them need something from memory."""
    return site >> _COUNT_BITS & MOST_INSTRUCTIONS


@helper
def flag_of(site: int) -> int:
    """Its meaning is the event's."""
    return site >> 2 * _COUNT_BITS & 1


@helper
def number_of(site: int) -> int:
    return site >> 2 * _COUNT_BITS + 1


@helper
def recounted(site: int, instructions: int) -> int:
    return site >> 2 * _COUNT_BITS << 2 * _COUNT_BITS | instructions
